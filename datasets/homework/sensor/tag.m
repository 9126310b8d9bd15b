function model = sensor_model()
    % A tag's pose in the sensor's axes.
    model.compare = @compare;
    model.place = @place;
end

function [innovation, by_sensor, by_landmark] = compare(sensor, landmark, z)
    % The innovation, and the expected reading's Jacobians by the sensor's pose and by the landmark.
    by_landmark = [cos(sensor(3)), sin(sensor(3)), 0; -sin(sensor(3)), cos(sensor(3)), 0; 0, 0, 1];
    expected = by_landmark * (landmark - sensor);
    innovation = z - expected;
    innovation(3) = wrap(innovation(3));
    by_sensor = [-by_landmark(:, 1:2), [expected(2); -expected(1); -1]];
end

function [landmark, by_sensor, own_noise] = place(sensor, z, R, data)
    % The landmark, its Jacobian by the sensor's pose, and the covariance that it gets from the reading.
    G = [cos(sensor(3)), -sin(sensor(3)), 0; sin(sensor(3)), cos(sensor(3)), 0; 0, 0, 1];
    arm = G * z;
    landmark = sensor + arm;
    by_sensor = [1, 0, -arm(2); 0, 1, arm(1); 0, 0, 1];
    own_noise = G * R * G';
end

function angle = wrap(angle)
    angle = mod(angle + pi, 2 * pi) - pi;
end
