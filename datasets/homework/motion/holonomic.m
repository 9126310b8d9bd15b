function [change, G] = motion_model(heading, u, dt, data)
    % Moves in any direction, given in its own axes.
    % Returns the change of the pose, and its Jacobian by u.
    G = dt * [cos(heading), -sin(heading), 0; sin(heading), cos(heading), 0; 0, 0, 1];
    change = G * u;
end
