% Runs the filter of the ekf_*.m files on data.mat, and records it in mine.trace.
data = load('data.mat');
control_size = floor((size(data.controls, 2) - 2) / 2);
reading_size = floor((size(data.sightings, 2) - 2) / 2);
landmark_size = size(data.map, 2) - 1;
ids = [];  % of the landmarks in x, in their order
x = data.start;
P = full(diag(data.start_sigma .^ 2));

rec = slamscope_trace('mine.trace');
rec.start(x, P);
for step = 0:size(data.controls, 1)
    if step > 0
        control = data.controls(step, :);
        u = control(2 + (1:control_size))';
        M = diag(control(2 + control_size + (1:control_size)) .^ 2);
        [x, P] = ekf_predict(x, P, u, M, control(2), data);
        rec.predicted(x, P, 't', control(1));
    end
    for i = find(data.sightings(:, 1) == step)'
        sighting = data.sightings(i, :);
        id = sighting(2);
        z = sighting(2 + (1:reading_size))';
        R = full(diag(sighting(2 + reading_size + (1:reading_size)) .^ 2));
        if numel(sighting) > 2 + 2 * reading_size
            R([2, 3]) = sighting(end);
        end
        if any(data.map(:, 1) == id)
            [x, P] = ekf_update(x, P, z, R, data.map(data.map(:, 1) == id, 2:end)', [], data);
        elseif any(ids == id)
            at = 3 + (find(ids == id) - 1) * landmark_size + (1:landmark_size);
            [x, P] = ekf_update(x, P, z, R, x(at), at, data);
        else
            ids(end + 1) = id; %#ok<SAGROW>
            [x, P] = ekf_add_landmark(x, P, z, R, data);
            rec.added(x, P, 'landmarks', id, 'z', z, 'sensor_noise', R);
            continue;
        end
        rec.updated(x, P, 'landmarks', id, 'z', z, 'sensor_noise', R);
    end
end
rec.close();
fprintf('The last pose is (%g, %g, %g). Now run: slamscope check log.csv mine.trace\n', x(1:3));
