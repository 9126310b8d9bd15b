// Signals with at most one value a frame.
#include <algorithm>

#include "core/io/text/columns.h"
#include "core/math/pose.h"
#include "core/signals/sources.h"

namespace slamscope::signal_sources {
namespace {

using FrameValue = std::function<double(const Frame&, const FrameRecord&)>;

Entry frame_signal(SignalInfo info, FrameValue value_of) {
  const auto [unit, factor] = shown_unit_of(info.unit);
  info.unit = unit;
  return {std::move(info),
          [value_of = std::move(value_of), scale = factor](Context& context, Signal& signal) {
            const std::vector<Frame>& frames = context.run.log().frames;
            for (std::size_t i = 0; i < context.run.frames.size(); ++i)
              signal.add(frames[i].time, scale * value_of(frames[i], context.run.frames[i]));
          }};
}

constexpr double no_sample = std::numeric_limits<double>::quiet_NaN();

void add_control_signals(const Run& run, std::vector<Entry>& entries) {
  const std::vector<Column>& columns =
      std::ranges::find(control_columns(), run.log().control_kind, &ControlColumns::kind)->columns;
  for (int i = 0; i < std::ssize(columns); ++i) {
    const ColumnSpec& spec = spec_of(columns[i]);
    const std::string unit(std::ranges::find(all_units(), spec.dimension, &Unit::dimension)->name);
    entries.push_back(
        frame_signal({"control." + std::string(spec.name), unit, std::string(spec.meaning) + ", as logged"},
                     [i](const Frame& frame, const FrameRecord&) {
                       return frame.control ? frame.control->value[i] : no_sample;
                     }));
  }
  for (const int axis : {0, 2}) {
    const auto fill = [axis](Context& context, Signal& signal) {
      const Run& of = context.run;
      for (std::size_t i = 1; i < of.frames.size(); ++i) {
        const double seconds = of.log().frames[i].time - of.log().frames[i - 1].time;
        const double step = between(of.frames[i - 1].odometry, of.frames[i].odometry)[axis];
        if (of.log().frames[i].control && seconds > 1e-6)
          signal.add(of.log().frames[i].time, (axis == 0 ? step : degrees(step)) / seconds);
      }
    };
    entries.push_back({axis == 0 ? SignalInfo{"odometry.speed", "m/s", "forward speed by the controls"}
                                 : SignalInfo{"odometry.turn_rate", "°/s", "turn rate by the controls"},
                       fill});
  }
}

}  // namespace

void add_frame_signals(const Run& run, std::vector<Entry>& entries) {
  const LogTraits& traits = run.experiment.traits;
  const auto add = [&](SignalInfo info, FrameValue value_of) {
    entries.push_back(frame_signal(std::move(info), std::move(value_of)));
  };
  const auto add_axes = [&](const std::string& prefix, const char* meaning, int axes,
                            const std::function<double(const Frame&, const FrameRecord&, int)>& value_of) {
    for (int axis = 0; axis < axes; ++axis)
      add({prefix + std::array{"x", "y", "theta"}[axis], axis < 2 ? "m" : "rad", meaning},
          [=](const Frame& frame, const FrameRecord& record) { return value_of(frame, record, axis); });
  };
  add_control_signals(run, entries);
  add_axes("odometry.", "the pose by the controls alone", 3,
           [](auto&, auto& record, int axis) { return record.odometry[axis]; });
  add_axes("pose.", "the estimate", 3, [](auto&, auto& record, int axis) { return record.pose[axis]; });
  add_axes("pose.sigma_", "the estimate's standard deviation", 3,
           [](auto&, auto& record, int axis) { return std::sqrt(record.covariance(axis, axis)); });
  if (traits.has_truth) {
    const int axes = traits.lacks_true_headings ? 2 : 3;
    add_axes("truth.", "the true pose", axes,
             [](auto& frame, auto&, int axis) { return frame.truth ? (*frame.truth)[axis] : no_sample; });
    add_axes("error.", "the estimate minus the truth", axes, [](auto& frame, auto& record, int axis) {
      return frame.truth ? pose_difference(record.pose, *frame.truth)[axis] : no_sample;
    });
    add({"error.position", "m", "the estimate's distance from the truth"}, [](auto& frame, auto& record) {
      return frame.truth ? (record.pose - *frame.truth).template head<2>().norm() : no_sample;
    });
    if (axes == 3)
      add({"nees",
           "",
           "normalized estimation error squared: the pose's error against its covariance",
           {Distribution::Kind::chi_square, 3}},
          [](auto&, auto& record) { return record.nees; });
  }
  if (traits.has_gps)
    add_axes("gps.", "the fix", 2,
             [](auto& frame, auto&, int axis) { return frame.gps ? (*frame.gps)[axis] : no_sample; });
  if (traits.has_compass)
    add({"compass", "rad", "the measured heading"},
        [](auto& frame, auto&) { return frame.compass.value_or(no_sample); });
  if (traits.has_sightings)
    add({"map.landmarks", "", "the number of confirmed landmarks"},
        [](auto&, auto& record) { return record.landmarks; });
}

}  // namespace slamscope::signal_sources
