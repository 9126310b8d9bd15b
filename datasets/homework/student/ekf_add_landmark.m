function [x, P] = ekf_add_landmark(x, P, z, R, data)
    % Appends the landmark that the reading z shows for the first time.
    n = size(data.map, 2) - 1;
    x = [x; zeros(n, 1)];
    P = blkdiag(P, zeros(n));
    % Your code: the landmark's place in x, its own block of P, and its cross-covariance.
end
