function [x, P] = ekf_predict(x, P, u, M, dt, data)
    % Moves the pose by the control u, whose covariance is M.
    [change, G] = motion_model(x(3), u, dt, data);
    F = full(eye(numel(x)));
    F(1:2, 3) = [-change(2); change(1)];
    x(1:3) = x(1:3) + change;
    P = F * P * F';
    P(1:3, 1:3) = P(1:3, 1:3) + G * M * G' + diag(data.pose_sigma .^ 2);
end
