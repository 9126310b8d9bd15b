function model = sensor_model()
    % The range of a point.
    model.compare = @compare;
    model.place = @place;
end

function [innovation, by_sensor, by_landmark] = compare(sensor, landmark, z)
    % The innovation, and the expected reading's Jacobians by the sensor's pose and by the landmark.
    d = landmark - sensor(1:2);
    r = norm(d);
    innovation = z - r;
    by_landmark = d' / r;
    by_sensor = [-by_landmark, 0];
end

function [landmark, by_sensor, own_noise] = place(sensor, z, R, data)
    % The landmark, its Jacobian by the sensor's pose, and the covariance that it gets from the reading.
    r = z;
    c = cos(sensor(3));
    s = sin(sensor(3));
    G = [c, -r * s; s, r * c];
    landmark = sensor(1:2) + r * G(:, 1);
    by_sensor = [eye(2), G(:, 2)];
    own_noise = G * diag([R, (data.fov / 2) ^ 2]) * G';
end
