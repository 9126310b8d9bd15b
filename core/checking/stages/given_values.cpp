#include "core/checking/stages/given_values.h"

#include <algorithm>

#include "core/math/pose.h"
#include "core/math/statistics.h"

namespace slamscope::checking::stages {
namespace {

using traces::Field;

/// Where row `row` of a reading is in the user's, and its unit there.
int place_in_reading(const LogData& log, const ReadingLayout& layout, int row) {
  return layout.is_reversed ? log.reading_size - 1 - row : row;
}
double unit_of_reading(const LogData& log, const ReadingLayout& layout, int row) {
  return log.reads_angle(row) && !layout.is_cartesian ? layout.angle_unit : layout.length_unit;
}

double reading_distance(const LogData& log, const Measurement& measured, const Vector3& other) {
  return log.sensor->innovation(measured, other).value.norm();
}

/// How far the record's readings lie from the log's, or from those that its landmarks should give.
void add_distances(const Recording& recording, std::size_t record, const ReadingLayout& layout,
                   std::vector<double>& distances) {
  const LogData& log = recording.log();
  Eigen::VectorXd x;
  recording.layout().read_mean(recording.record(record), x);
  std::vector<Vector3> plausible;
  for (const Reading& seen : recording.readings(record)) plausible.push_back(seen.measured.value);
  const auto expect = [&](const Vector3& landmark) {
    if (const auto expected = log.sensor->expect(x.head<3>(), landmark)) plausible.push_back(expected->value);
  };
  for (int row = 3; row < x.size(); row += recording.layout().block)
    expect(recording.layout().landmark(x, row));
  for (std::size_t i = 0; !recording.maps() && i < log.log().landmarks.size(); ++i)
    expect(log.log().landmarks[i].value);
  constexpr double far = 1e6;
  const std::vector<Reading> readings = given_readings(recording, record, layout);
  if (readings.empty()) distances.push_back(far);
  for (const Reading& reading : readings) {
    double& least = distances.emplace_back(far);
    for (const Vector3& value : plausible)
      least = std::fmin(least, reading_distance(log, reading.measured, value));
  }
}

std::vector<ReadingLayout> reading_layouts(const Recording& recording) {
  const LogData& log = recording.log();
  std::vector<ReadingLayout> layouts = {
      {.width = log.reading_size, .length_unit = recording.layout().length_unit}};
  const auto also = [&](const auto& change) {
    for (std::size_t i = 0, count = layouts.size(); i < count; ++i)
      change(layouts.emplace_back(ReadingLayout(layouts[i])));
  };
  also([](ReadingLayout& layout) { ++layout.width; });
  also([](ReadingLayout& layout) { layout.by_columns = true; });
  also([](ReadingLayout& layout) { layout.angle_unit = radians(1); });
  also([](ReadingLayout& layout) { layout.length_unit = layout.length_unit == 1 ? 1e-3 : 1; });
  if (log.reading_size == 2) also([](ReadingLayout& layout) { layout.is_reversed = true; });
  if (log.reads_range_and_bearing()) also([](ReadingLayout& layout) { layout.is_cartesian = true; });
  return layouts;
}

/// Without z, H still shows the order: the heading moves an angle one for one, and a distance hardly at all.
ReadingLayout layout_by_jacobian(const Recording& recording) {
  const StateLayout& state = recording.layout();
  ReadingLayout layout{.width = recording.log().reading_size,
                       .length_unit = state.length_unit,
                       .angle_unit = state.angle_unit};
  double votes = 0;
  for (const std::size_t i : sample_of(recording.records_of(traces::Call::updated), 30)) {
    const auto H = recording.record(i).find(Field::H);
    if (!H || H->cols() < 3) continue;
    if (state.stride > state.block && H->rows() % state.stride == 0)
      layout.width = recording.log().reading_size + 1;
    if (recording.log().reading_size == 2 && H->rows() >= 2)
      votes += std::abs(std::abs((*H)(1, 2)) - 1) > std::abs(std::abs((*H)(0, 2)) - 1) + 0.1 ? 1
               : H->row(0).isZero(0)                                                         ? 0
                                                                                             : -1;
  }
  layout.is_reversed = votes > 0;
  return layout;
}

/// The first of a reading's rows in a value of `rows` rows; negative if it has none there.
int first_row(const Recording& recording, Eigen::Index rows, int place) {
  const int size = recording.log().reading_size;
  const int width = rows % recording.reading_layout().width == 0 ? recording.reading_layout().width : size;
  return place >= 0 && rows % width == 0 && (place + 1) * width <= rows ? place * width : -1;
}

/// A square matrix's corner, or a vector as its diagonal.
std::optional<Eigen::MatrixXd> as_covariance(const std::optional<traces::Values>& given) {
  if (!given || given->size() == 0) return std::nullopt;
  if (given->rows() == given->cols()) return Eigen::MatrixXd(*given);
  if (given->size() > traces::largest_state || std::min(given->rows(), given->cols()) != 1)
    return std::nullopt;
  return Eigen::MatrixXd(Eigen::Map<const Eigen::VectorXd>(given->data(), given->size()).asDiagonal());
}

Vector3 pose_units(const StateLayout& layout) {
  return {layout.length_unit, layout.length_unit, layout.angle_unit};
}

}  // namespace

ReadingLayout find_reading_layout(const Recording& recording) {
  std::vector<std::size_t> with_z;
  for (std::size_t i = 0; i < recording.size(); ++i) {
    if (const auto z = recording.record(i).find(Field::z); z && z->size() > 0) with_z.push_back(i);
  }
  ReadingLayout best = layout_by_jacobian(recording);
  if (with_z.empty()) return best;
  with_z.resize(std::min<std::size_t>(with_z.size(), 100));  // before a wrong filter gets lost
  with_z = sample_of(with_z, 10);
  double least = std::numeric_limits<double>::infinity();
  for (const ReadingLayout& layout : reading_layouts(recording)) {
    std::vector<double> distances;
    for (const std::size_t record : with_z) add_distances(recording, record, layout, distances);
    double score = 0;
    for (const double distance : distances)
      score += std::log(distance + 1e-6) / static_cast<double>(distances.size());
    if (score < least - 1e-3) {
      least = score;
      best = layout;
    }
  }
  return best;
}

std::vector<Reading> given_readings(const Recording& recording, std::size_t record,
                                    const ReadingLayout& layout) {
  const LogData& log = recording.log();
  const auto z = recording.record(record).find(Field::z);
  if (!z || z->size() % layout.width != 0) return {};
  const bool by_columns = z->rows() == layout.width && (z->cols() != layout.width || layout.by_columns);
  const TraceStep& step = recording.step(record);
  std::vector<Reading> readings;
  for (int place = 0; place < z->size() / layout.width; ++place) {
    Vector3 value = Vector3::Zero();
    for (int row = 0; row < log.reading_size; ++row) {
      const int at = place_in_reading(log, layout, row);
      value[row] = unit_of_reading(log, layout, row) *
                   (by_columns ? (*z)(at, place) : z->data()[place * layout.width + at]);
    }
    if (!value.allFinite() || value.isZero(0)) continue;  // it only fills a place
    if (layout.is_cartesian) value << value.head<2>().norm(), std::atan2(value.y(), value.x()), 0;
    Reading reading;
    reading.is_logged = false;
    reading.sighting.value = log.reading_size == 1 && log.reads_angle(0) ? Vector3(0, value[0], 0) : value;
    reading.measured = {value, log.sensor->measure(reading.sighting).noise};
    for (const Reading& logged : log.readings(step.first_frame, step.end_frame)) {
      if (reading_distance(log, logged.measured, value) < 1e-5)
        reading = {{value, logged.measured.noise}, logged.sighting};
    }
    reading.given_place = place;
    readings.push_back(reading);
  }
  return readings;
}

bool has_zero_rows(const Recording& recording, std::size_t record, int place) {
  const auto H = recording.record(record).find(Field::H);
  const int first = H ? first_row(recording, H->rows(), place) : -1;
  return H && first >= 0 && H->middleRows(first, recording.log().reading_size).isZero(0);
}

std::optional<Expected> given_jacobian(const Recording& recording, std::size_t record, int place, int row) {
  const auto H = recording.record(record).find(Field::H);
  const int first = H ? first_row(recording, H->rows(), place) : -1;
  if (!H || first < 0 || H->cols() != recording.record(record).size()) return std::nullopt;
  const LogData& log = recording.log();
  const StateLayout& state = recording.layout();
  if (row >= state.size_of(recording.record(record))) return std::nullopt;
  Expected given;
  for (int i = 0; i < log.reading_size; ++i) {
    const auto entry = [&](int column) {
      return (*H)(first + place_in_reading(log, recording.reading_layout(), i), state.place(column)) *
             unit_of_reading(log, recording.reading_layout(), i) / state.unit(column);
    };
    for (int j = 0; j < 3; ++j) given.by_pose(i, j) = entry(j);
    for (int j = 0; row >= 0 && j < state.block; ++j) given.by_landmark(i, j) = entry(row + j);
  }
  return given;
}

std::optional<Vector3> given_innovation(const Recording& recording, std::size_t record, int place) {
  const auto given = recording.record(record).find(Field::innovation);
  const int first = given ? first_row(recording, given->size(), place) : -1;
  if (!given || first < 0) return std::nullopt;
  const ReadingLayout& layout = recording.reading_layout();
  Vector3 value = Vector3::Zero();
  for (int i = 0; i < recording.log().reading_size; ++i)
    value[i] = given->data()[first + place_in_reading(recording.log(), layout, i)] *
               unit_of_reading(recording.log(), layout, i);
  return value;
}

std::optional<Matrix3> given_sensor_noise(const Recording& recording, std::size_t record, int place) {
  const auto given = as_covariance(recording.record(record).find(Field::sensor_noise));
  if (!given) return std::nullopt;
  const LogData& log = recording.log();
  const ReadingLayout& layout = recording.reading_layout();
  const int first = first_row(recording, given->rows(), given->rows() <= layout.width ? 0 : place);
  if (first < 0) return std::nullopt;
  Matrix3 noise = Matrix3::Zero();
  for (int i = 0; i < log.reading_size; ++i) {
    for (int j = 0; j < log.reading_size; ++j)
      noise(i, j) =
          (*given)(first + place_in_reading(log, layout, i), first + place_in_reading(log, layout, j)) *
          unit_of_reading(log, layout, i) * unit_of_reading(log, layout, j);
  }
  return noise;
}

std::optional<Eigen::MatrixXd> given_gain(const Recording& recording, std::size_t record, int place) {
  const auto K = recording.record(record).find(Field::K);
  const int first = K ? first_row(recording, K->cols(), place) : -1;
  if (!K || first < 0 || K->rows() != recording.record(record).size()) return std::nullopt;
  const LogData& log = recording.log();
  const StateLayout& state = recording.layout();
  Eigen::MatrixXd gain(state.size_of(recording.record(record)), log.reading_size);
  for (int i = 0; i < gain.rows(); ++i) {
    for (int j = 0; j < gain.cols(); ++j)
      gain(i, j) = (*K)(state.place(i), first + place_in_reading(log, recording.reading_layout(), j)) *
                   state.unit(i) / unit_of_reading(log, recording.reading_layout(), j);
  }
  return gain;
}

std::optional<Matrix3> given_motion_jacobian(const Recording& recording, std::size_t record) {
  const auto F = recording.record(record).find(Field::F);
  if (!F || F->rows() < 3 || F->cols() != F->rows()) return std::nullopt;
  const Vector3 units = pose_units(recording.layout());
  return units.asDiagonal() * F->topLeftCorner<3, 3>() * units.cwiseInverse().asDiagonal();
}

std::optional<Matrix3> given_pose_noise(const Recording& recording, std::size_t record) {
  const auto given = as_covariance(recording.record(record).find(Field::motion_noise));
  if (!given || given->rows() < 3) return std::nullopt;
  const Vector3 units = pose_units(recording.layout());
  return units.asDiagonal() * given->topLeftCorner<3, 3>() * units.asDiagonal();
}

std::optional<Matrix3> given_control_noise(const Recording& recording, std::size_t record) {
  const auto given = as_covariance(recording.record(record).find(Field::motion_noise));
  const std::vector<Quantity>& names = recording.log().control_names;
  if (!given || given->rows() != std::ssize(names) || names.size() > 3) return std::nullopt;
  Matrix3 noise = Matrix3::Zero();
  noise.topLeftCorner(given->rows(), given->rows()) = *given;
  Vector3 units = Vector3::Ones();
  for (int i = 0; i < given->rows(); ++i)
    units[i] =
        names[i].unit.starts_with("rad") ? recording.layout().angle_unit : recording.layout().length_unit;
  return units.asDiagonal() * noise * units.asDiagonal();
}

}  // namespace slamscope::checking::stages
