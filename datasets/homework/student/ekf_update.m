function [x, P] = ekf_update(x, P, z, R, landmark, at, data)
    % Corrects the state by the reading z of a landmark. That is x(at), or on the given map if at is empty.

    % Your code: the innovation, H, S and K, and the new x and P.
end
