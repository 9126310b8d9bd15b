function [change, G] = motion_model(heading, u, dt, data)
    % A differential drive, which moves along the heading that it has halfway.
    % Returns the change of the pose, and its Jacobian by u.
    by_wheels = [0.5, 0.5; 1 / data.track, -1 / data.track];
    motion = by_wheels * u;
    c = cos(heading + motion(2) / 2);
    s = sin(heading + motion(2) / 2);
    change = [motion(1) * c; motion(1) * s; motion(2)];
    G = [c, -motion(1) * s / 2; s, motion(1) * c / 2; 0, 1] * by_wheels;
end
