function model = sensor_model()
    % The bearing of a point.
    model.compare = @compare;
    model.place = @place;
end

function [innovation, by_sensor, by_landmark] = compare(sensor, landmark, z)
    % The innovation, and the expected reading's Jacobians by the sensor's pose and by the landmark.
    d = landmark - sensor(1:2);
    r = norm(d);
    innovation = wrap(z - atan2(d(2), d(1)) + sensor(3));
    by_landmark = [-d(2), d(1)] / r ^ 2;
    by_sensor = [-by_landmark, -1];
end

function [landmark, by_sensor, own_noise] = place(sensor, z, R, data)
    % The landmark, its Jacobian by the sensor's pose, and the covariance that it gets from the reading.
    r = data.max_range / 2;
    c = cos(sensor(3) + z);
    s = sin(sensor(3) + z);
    G = [c, -r * s; s, r * c];
    landmark = sensor(1:2) + r * G(:, 1);
    by_sensor = [eye(2), G(:, 2)];
    own_noise = G * diag([r ^ 2, R]) * G';
end

function angle = wrap(angle)
    angle = mod(angle + pi, 2 * pi) - pi;
end
