#include "core/checking/stages/state_layout.h"

#include <algorithm>

#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/platform/input_error.h"

namespace slamscope::checking::stages {
namespace {

/// Whether every third number of the map is whole, as a signature is and a coordinate hardly ever, and not 0.
bool has_signatures(const traces::Record& record, int block) {
  bool is_any_set = false;
  for (int at = 3 + block; at < record.size(); at += block + 1) {
    if (record.x()[at] != std::round(record.x()[at])) return false;
    is_any_set |= record.x()[at] != 0 && record.x()[at] != record.x()[at - 1];
  }
  return is_any_set;
}

/// The likelier first.
std::vector<int> possible_strides(const traces::Trace& trace, int block) {
  const auto misfit = [&](int stride) {
    return std::ranges::find_if(trace.records,
                                [&](const traces::Record& r) { return (r.size() - 3) % stride != 0; });
  };
  const auto odd = misfit(block);
  if (misfit(block + 1) != trace.records.end()) {
    if (odd == trace.records.end()) return {block};
    const auto step = std::count_if(trace.records.begin(), odd + 1, [](const traces::Record& r) {
      return r.call() == traces::Call::predicted;
    });
    throw InputError(trace.name + ", step " + std::to_string(step) + ": x has " +
                     std::to_string(odd->size()) + " numbers; expected the pose's 3, then " +
                     std::to_string(block) + " for each landmark, or one more with a signature");
  }
  if (odd != trace.records.end()) return {block + 1};
  const auto last = std::find_if(trace.records.rbegin(), trace.records.rend(),
                                 [](const traces::Record& r) { return r.P().allFinite(); });
  if (trace.records.back().size() == 3) return {block};
  if (last != trace.records.rend() && has_signatures(*last, block)) return {block + 1, block};
  return {block, block + 1};
}

bool holds_only_floats(const traces::Trace& trace) {
  const auto is_float = [](const auto& values) {
    return (values.array().abs() > 1e38 || values.array() != values.array() ||
            values.template cast<float>().template cast<double>().array() == values.array())
        .all();
  };
  const std::vector<traces::Record> sample = sample_of(trace.records, 30);
  // A constant x or P is no evidence.
  const auto all = [&](const auto& part) {
    return std::ranges::all_of(sample, [&](const traces::Record& r) { return is_float(part(r)); }) &&
           part(sample.front())(0, 0) != part(sample.back())(0, 0);
  };
  return all([](const traces::Record& r) { return r.x(); }) ||
         all([](const traces::Record& r) { return r.P(); });
}

void find_units(const LogData& log, const traces::Trace& trace, const Timeline& timeline,
                StateLayout& layout) {
  std::vector<double> length_ratios;
  std::vector<double> turn_ratios;
  Point along =
      Point::Zero();  // how far the steps go the right way, with the heading in radians and in degrees
  for (const TraceStep& step : sample_of(timeline.steps, 300)) {
    if (!step.control) continue;
    const Pose from = trace.records[step.first_record - 1].x().head<3>();
    const Vector3 change = trace.records[step.first_record].x().head<3>() - from;
    const Pose right = log.motion->move(Pose::Zero(), *step.control).pose;
    if (!change.allFinite()) continue;
    if (std::abs(right.z()) > 1e-6) turn_ratios.push_back(change.z() / right.z());
    if (right.head<2>().norm() < 1e-6) continue;
    length_ratios.push_back(change.head<2>().norm() / right.head<2>().norm());
    for (int i = 0; i < 2; ++i)
      along[i] += change.head<2>().normalized().dot(rotation(i == 0 ? from.z() : radians(from.z())) *
                                                    right.head<2>().normalized());
  }
  const auto is_near = [](const std::vector<double>& ratios, double factor) {
    return std::abs(median(ratios).value_or(1) / factor - 1) < 0.3;
  };
  for (const double per_metre : {100.0, 1000.0}) {
    if (is_near(length_ratios, per_metre)) layout.length_unit = 1 / per_metre;
  }
  if (is_near(turn_ratios, degrees(1)) && along[1] > along[0]) layout.angle_unit = radians(1);
}

}  // namespace

void StateLayout::read_mean(const traces::Record& record, Eigen::VectorXd& x) const {
  x.resize(size_of(record));
  const bool is_sound = record.x().head<3>().allFinite();
  for (int i = 0; i < x.size(); ++i) {
    x[i] = unit(i) * record.x()[place(i)];
    if (is_sound && std::isnan(x[i])) x[i] = 0;  // a landmark that has not been seen
  }
}

void StateLayout::read(const traces::Record& record, Gaussian& state) const {
  read_mean(record, state.x);
  const traces::Values P = record.P();
  if (stride == block && !has_angle_first && length_unit == 1 && angle_unit == 1) {
    state.P = P;
    return;
  }
  state.P.resize(state.size(), state.size());
  for (int j = 0; j < state.size(); ++j) {
    for (int i = 0; i < state.size(); ++i) state.P(i, j) = unit(i) * unit(j) * P(place(i), place(j));
  }
}

std::vector<std::string> StateLayout::choices() const {
  std::vector<std::string> words;
  if (length_unit != 1)
    words.emplace_back(length_unit < 0.005 ? "works in millimetres" : "works in centimetres");
  if (angle_unit != 1) words.emplace_back("keeps angles in degrees");
  if (stride != block) words.emplace_back("keeps a signature with each landmark");
  if (has_angle_first) words.emplace_back("keeps a wall's angle before its distance");
  if (is_single_precision) words.emplace_back("computes in single precision");
  return words;
}

std::vector<StateLayout> possible_state_layouts(const LogData& log, const traces::Trace& trace,
                                                const Timeline& timeline) {
  StateLayout layout{.kind = log.kind, .block = landmark_size(log.kind)};
  layout.is_single_precision = holds_only_floats(trace);
  find_units(log, trace, timeline, layout);
  std::vector<StateLayout> layouts;
  for (const int stride : possible_strides(trace, layout.block)) {
    layout.stride = stride;
    layouts.push_back(layout);
    if (log.kind == LandmarkKind::wall) layouts.emplace_back(layout).has_angle_first = true;
  }
  return layouts;
}

}  // namespace slamscope::checking::stages
