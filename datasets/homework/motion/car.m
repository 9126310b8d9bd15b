function [change, G] = motion_model(heading, u, dt, data)
    % A car with an encoder on one rear wheel, and its pose at the laser.
    % Returns the change of the pose, and its Jacobian by u.
    c = cos(heading);
    s = sin(heading);
    curvature = tan(u(2)) / data.wheelbase;
    gain = 1 / (1 - curvature * data.encoder_offset);  % the axle's speed over the encoder's
    per_radian = [[-s, -c; c, -s] * data.laser; 1];
    along = [c; s; 0] + curvature * per_radian;
    by_steering = gain * u(1) * (gain * data.encoder_offset * along + per_radian) / (data.wheelbase * cos(u(2)) ^ 2);
    change = dt * gain * u(1) * along;
    G = dt * [gain * along, by_steering];
end
