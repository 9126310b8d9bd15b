function [x, P] = ekf_update(x, P, z, R, landmark, at, data)
    % Corrects the state by the reading z of a landmark. That is x(at), or on the given map if at is empty.
    lever = [cos(x(3)), -sin(x(3)); sin(x(3)), cos(x(3))] * data.mount(1:2);
    sensor = x(1:3) + [lever; data.mount(3)];
    J = [1, 0, -lever(2); 0, 1, lever(1); 0, 0, 1];
    model = sensor_model();
    [innovation, by_sensor, by_landmark] = model.compare(sensor, landmark, z);
    H = zeros(numel(z), numel(x));
    H(:, 1:3) = by_sensor * J;
    if ~isempty(at)
        H(:, at) = by_landmark;
    end
    S = H * P * H' + R;
    K = P * H' / S;
    x = x + K * innovation;
    P = P - K * S * K';
    P = (P + P') / 2;
end
