function model = sensor_model()
    % A wall's distance, and the direction of its normal.
    model.compare = @compare;
    model.place = @place;
end

function [innovation, by_sensor, by_landmark] = compare(sensor, landmark, z)
    % The innovation, and the expected reading's Jacobians by the sensor's pose and by the landmark.
    c = cos(landmark(2));
    s = sin(landmark(2));
    turn = wrap(z(2) - landmark(2) + sensor(3));
    side = 1;  % of the wall's two forms, the one that faces as the reading does
    if abs(turn) > pi / 2
        side = -1;
        turn = wrap(turn + pi);
    end
    innovation = [z(1) - side * (landmark(1) - sensor(1) * c - sensor(2) * s); turn];
    by_sensor = [-side * c, -side * s, 0; 0, 0, -1];
    by_landmark = [side, side * (sensor(1) * s - sensor(2) * c); 0, 1];
end

function [landmark, by_sensor, own_noise] = place(sensor, z, R, data)
    % The landmark, its Jacobian by the sensor's pose, and the covariance that it gets from the reading.
    alpha = sensor(3) + z(2);
    c = cos(alpha);
    s = sin(alpha);
    G = [1, sensor(2) * c - sensor(1) * s; 0, 1];
    landmark = [z(1) + sensor(1) * c + sensor(2) * s; alpha];
    by_sensor = [c, s, G(1, 2); 0, 0, 1];
    own_noise = G * R * G';
end

function angle = wrap(angle)
    angle = mod(angle + pi, 2 * pi) - pi;
end
