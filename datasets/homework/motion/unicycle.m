function [change, G] = motion_model(heading, u, dt, data)
    % Moves along the heading, then turns.
    % Returns the change of the pose, and its Jacobian by u.
    G = dt * [cos(heading), 0; sin(heading), 0; 0, 1];
    change = G * u;
end
