function [x, P] = ekf_add_landmark(x, P, z, R, data)
    % Appends the landmark that the reading z shows for the first time.
    lever = [cos(x(3)), -sin(x(3)); sin(x(3)), cos(x(3))] * data.mount(1:2);
    sensor = x(1:3) + [lever; data.mount(3)];
    J = [1, 0, -lever(2); 0, 1, lever(1); 0, 0, 1];
    model = sensor_model();
    [landmark, by_sensor, own_noise] = model.place(sensor, z, R, data);
    G = by_sensor * J;
    between = G * P(1:3, :);
    x = [x; landmark];
    P = [P, between'; between, G * P(1:3, 1:3) * G' + own_noise];
end
