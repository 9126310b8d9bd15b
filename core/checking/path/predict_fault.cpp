#include "core/checking/path/predict_fault.h"

#include "core/log/excerpts.h"
#include "core/models/kinematics.h"
#include "core/run/run.h"

namespace slamscope {
namespace {

/// What a fault adds to a step; both are in the robot's frame.
using StepFault = Pose (*)(const Pose& step);

class FaultyMotion final : public MotionWrapper {
 public:
  FaultyMotion(MotionModelPointer inner, StepFault fault) : MotionWrapper(std::move(inner)), fault_(fault) {}

  [[nodiscard]] Motion move(const Pose& robot, const Control& control) const override {
    Motion motion = MotionWrapper::move(robot, control);
    const Pose step = between(robot, motion.pose);
    motion.pose = compose(robot, step + 1e-3 * fault_(step));
    return motion;
  }

 private:
  StepFault fault_;
};

/// Each frame takes the control of the frame `lag` before it.
Experiment with_lagging_controls(Experiment experiment, int lag) {
  const std::vector<Frame>& frames = experiment.log->frames;
  auto log = std::make_shared<Log>(*experiment.log);
  for (std::size_t i = 1; i + 1 < frames.size(); ++i) {
    const std::optional<Control>& other = frames[i - lag].control;
    if (frames[i].control && other) log->frames[i].control->value = other->value;
  }
  experiment.log = std::move(log);
  return experiment;
}

}  // namespace

bool looks_like_a_predict_fault(const Experiment& experiment, const Alignment& rows, std::size_t divergent,
                                const Progress& progress) {
  constexpr std::size_t rows_to_fit = 60;
  constexpr std::size_t least_rows = 15;  // fewer would fit anything
  std::size_t end = divergent;
  while (end < std::min(rows.size(), divergent + rows_to_fit) && rows[end].pose.allFinite()) ++end;
  if (end < divergent + least_rows) return false;
  Experiment opening = experiment;
  opening.log = std::make_shared<Log>(first_frames(*experiment.log, rows[end - 1].frame + 2));

  const auto ours = compute_run(opening, {.progress = progress});
  if (ours->failure) return false;
  const auto gap_of = [&](const auto& pose_at) {
    Eigen::VectorXd gap(3 * (end - divergent));
    for (std::size_t i = divergent; i < end; ++i) {
      gap.segment<3>(3 * static_cast<Eigen::Index>(i - divergent)) =
          pose_difference(pose_at(rows[i]), ours->frames[rows[i].frame].pose);
    }
    return gap;
  };

  std::vector<Experiment> faults = {with_lagging_controls(opening, 1), with_lagging_controls(opening, -1)};
  for (const StepFault fault : std::initializer_list<StepFault>{
           [](const Pose& step) { return Pose(step.x(), step.y(), 0); },
           [](const Pose& step) { return Pose(0, 0, step.z()); },
           [](const Pose& step) { return Pose(-step.y() * step.z(), step.x() * step.z(), 0); },
           [](const Pose& step) { return Pose(-step.y(), step.x(), 0); },
           [](const Pose&) { return Pose(0.1, 0, 0); }, [](const Pose&) { return Pose(0, 0, 0.1); }}) {
    faults.push_back(opening);
    faults.back().motion = std::make_shared<FaultyMotion>(
        make_motion_model(opening.log->control_kind, opening.parameters), fault);
  }

  // Least squares by Gram-Schmidt: take each fault's shape out of the gap.
  Eigen::VectorXd unexplained = gap_of([](const AlignedRow& row) { return row.pose; });
  const double whole = unexplained.squaredNorm();
  std::vector<Eigen::VectorXd> shapes;
  for (const Experiment& fault : faults) {
    const auto run = compute_run(fault, {.progress = progress});
    if (run->failure) continue;
    Eigen::VectorXd shape = gap_of([&](const AlignedRow& row) { return run->frames[row.frame].pose; });
    const double size = shape.norm();
    for (const Eigen::VectorXd& earlier : shapes) shape -= earlier.dot(shape) * earlier;
    if (!(shape.norm() > 1e-4 * size + 1e-12)) continue;
    shapes.push_back(shape.normalized());
    unexplained -= shapes.back().dot(unexplained) * shapes.back();
  }
  return unexplained.squaredNorm() < 0.03 * whole;
}

}  // namespace slamscope
