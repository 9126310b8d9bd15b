classdef slamscope_trace < handle
    % Records your own EKF, so that Slamscope can check each stage of it. For MATLAB and Octave.
    %
    %   rec = slamscope_trace('mine.trace');
    %   rec.start(x, P);
    %   ...
    %   rec.predicted(x, P);                % after each predict
    %   rec.updated(x, P, 'landmarks', 7);  % after each update, with the ids that it used
    %   rec.added(x, P, 'landmarks', 9);    % after each new landmark
    %   rec.close();
    %
    % Then: slamscope check LOG mine.trace
    %
    % x is the pose (x, y, heading) and then the landmarks, and P is its covariance. All else is optional:
    %   predicted  't', 'F', 'motion_noise'
    %   updated    'landmarks', 'z', 'H', 'innovation', 'K', 'sensor_noise'
    %   added      'landmarks', 'z', 'sensor_noise'
    % Each call goes to the file at once, so a program that crashes leaves all that it did.

    properties (Access = private)
        file = -1;
        count = 0;
        bytes = 24;
        largest_file = 1e9;  % bytes; Slamscope reads no more
        in_octave = false;
    end

    methods
        function self = slamscope_trace(path)
            magic = 'slamscope trace ';
            path = char(path);
            if isfile(path)
                old = fopen(path, 'r');
                head = fread(old, [1, 16], 'uint8=>char');
                fclose(old);
                if ~isempty(head) && ~strncmp(head, magic, numel(head))
                    error('%s is not a trace, so it is not replaced', path);
                end
            end
            self.file = fopen(path, 'w', 'ieee-le');
            if self.file < 0
                error('cannot write to %s', path);
            end
            self.in_octave = exist('OCTAVE_VERSION', 'builtin') ~= 0;
            fwrite(self.file, [double([magic, '1']), 10, zeros(1, 6)], 'uint8');
        end

        function start(self, x, P)
            self.put(1, x, P, {}, []);
        end

        function predicted(self, x, P, varargin)
            self.put(2, x, P, varargin, 1:3);
        end

        function updated(self, x, P, varargin)
            self.put(3, x, P, varargin, 4:9);
        end

        function added(self, x, P, varargin)
            self.put(4, x, P, varargin, [4, 5, 9]);
        end

        function close(self)
            self.finish(5);
        end
    end

    methods (Access = private)
        function put(self, call, x, P, given, allowed)
            if self.bytes > self.largest_file
                return;
            elseif self.file < 0
                error('this trace is closed');
            end
            n = numel(x);
            if n < 3 || numel(P) ~= n * n
                error('x needs 3 numbers or more, and P a row and a column for each: got %d and %d numbers', n, numel(P));
            end
            if numel(given) == 1 && call >= 3 && ~ischar(given{1})
                given = [{'landmarks'}, given];
            end
            names = {'t', 'F', 'motion_noise', 'landmarks', 'z', 'H', 'innovation', 'K', 'sensor_noise'};
            data = [call; self.count; n; numel(given) / 2; double(full(x(:))); double(reshape(full(P).', [], 1))];
            for i = 1:2:numel(given)
                code = allowed(strcmp(given{i}, names(allowed)));
                if isempty(code) || i == numel(given)
                    error('after x and P, give names with their values. The names are: %s', strjoin(names(allowed), ', '));
                end
                value = double(full(given{i + 1}));
                value = value(:, :);
                data = [data; code; size(value, 1); size(value, 2); reshape(value.', [], 1)]; %#ok<AGROW>
            end
            data(imag(data) ~= 0) = NaN;
            self.bytes = self.bytes + 8 * numel(data);
            if self.bytes > self.largest_file
                warning('the trace is full at 1 GB; the rest of this run is not recorded');
                self.finish(7);
                return;
            end
            fwrite(self.file, real(data), 'double');
            if self.in_octave
                fflush(self.file);  % MATLAB does so itself
            end
            self.count = self.count + 1;
        end

        function finish(self, how)
            if self.file >= 0
                fwrite(self.file, [how; self.count; 0; 0], 'double');
                fclose(self.file);
                self.file = -1;
            end
        end
    end
end
