function [x, P] = ekf_predict(x, P, u, M, dt, data)
    % Moves the pose by the control u, whose covariance is M.

    % Your code: the new pose, its Jacobians F and G, and the new P.
end
