function [change, G] = motion_model(heading, u, dt, data)
    % Turns, moves, and turns again.
    % Returns the change of the pose, and its Jacobian by u.
    c = cos(heading + u(1));
    s = sin(heading + u(1));
    change = [u(2) * c; u(2) * s; u(1) + u(3)];
    G = [-u(2) * s, c, 0; u(2) * c, s, 0; 1, 0, 1];
end
