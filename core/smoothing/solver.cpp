#include "core/smoothing/solver.h"

#include <mutex>

#include <ceres/cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>
#include <glog/logging.h>

#include "core/math/pose.h"

namespace slamscope::smoothing {
namespace {

/// A whitened residual of up to two variables, and how it moves with each.
struct Linearized {
  Vector3 residual = Vector3::Zero();
  std::array<Matrix3, 2> by = {Matrix3::Zero(), Matrix3::Zero()};
};

using Linearize = std::function<Linearized(const Vector3&, const Vector3&)>;

class Factor final : public ceres::CostFunction {
 public:
  Factor(int rows, std::vector<int> sizes, Linearize linearize) : linearize_(std::move(linearize)) {
    set_num_residuals(rows);
    *mutable_parameter_block_sizes() = std::move(sizes);
  }

  bool Evaluate(const double* const* blocks, double* residuals, double** jacobians) const override {
    const std::vector<int>& sizes = parameter_block_sizes();
    std::array<Vector3, 2> values = {Vector3::Zero(), Vector3::Zero()};
    for (std::size_t k = 0; k < sizes.size(); ++k) std::copy_n(blocks[k], sizes[k], values[k].data());
    const Linearized at = linearize_(values[0], values[1]);
    std::copy_n(at.residual.data(), num_residuals(), residuals);
    for (std::size_t k = 0; jacobians != nullptr && k < sizes.size(); ++k) {
      for (int i = 0; jacobians[k] != nullptr && i < num_residuals() * sizes[k]; ++i)
        jacobians[k][i] = at.by[k](i / sizes[k], i % sizes[k]);
    }
    return at.residual.allFinite();
  }

 private:
  Linearize linearize_;
};

/// r = W (x_to ⊖ x_from − step)
Linearized odometry_residual(const OdometryEdge& edge, bool in_world_axes, const Pose& from, const Pose& to) {
  const Pose step = in_world_axes ? pose_difference(to, from) : between(from, to);
  Matrix3 by_to = Matrix3::Identity();
  if (!in_world_axes) by_to.topLeftCorner<2, 2>() = rotation(-from.z());
  Matrix3 by_from = -by_to;
  if (!in_world_axes) by_from.topRightCorner<2, 1>() = -perpendicular(step.head<2>());
  return {edge.whitening * pose_difference(step, edge.step),
          {edge.whitening * by_from, edge.whitening * by_to}};
}

/// r = W (z − h(x, m))
class ObservationResidual {
 public:
  explicit ObservationResidual(const Observation& seen)
      : seen_(seen), whitening_(whitening_of(seen.measured.noise, seen.sensor->size())) {}

  Linearized operator()(const Pose& pose, const Vector3& landmark) const {
    const std::optional<Expected> expected = seen_.sensor->expect(pose, landmark);
    if (!expected) return {};
    const Measurement innovation = seen_.sensor->innovation(seen_.measured, expected->value);
    if (seen_.was_xy) {
      // The offset in the plane, along the beam and across it, in the units of a range and a bearing.
      const double range = seen_.measured.value.x();
      const Point at = expected->value.x() * direction(-innovation.value.y());
      Matrix3 by_reading = Matrix3::Zero();
      by_reading.topLeftCorner<2, 2>() << at / expected->value.x(), perpendicular(at);
      by_reading.row(1) /= range;
      const Matrix3 W = -whitening_ * by_reading;
      return {whitening_ * Vector3(range - at.x(), -at.y() / range, 0),
              {W * expected->by_pose, W * expected->by_landmark}};
    }
    // A wall that is seen from its other side has its noise flipped with it.
    const Matrix3 W = innovation.noise == seen_.measured.noise
                          ? whitening_
                          : whitening_of(innovation.noise, seen_.sensor->size());
    return {W * innovation.value, {-W * expected->by_pose, -W * expected->by_landmark}};
  }

 private:
  const Observation& seen_;
  Matrix3 whitening_;
};

class Watch final : public ceres::IterationCallback {
 public:
  explicit Watch(const Progress& progress) : progress_(progress) {}

  ceres::CallbackReturnType operator()(const ceres::IterationSummary& step) override try {
    progress_.report(1 - std::pow(0.9, step.iteration));
    return ceres::SOLVER_CONTINUE;
  } catch (const Cancelled&) {
    return ceres::SOLVER_ABORT;
  }

 private:
  const Progress& progress_;
};

}  // namespace

Solve solve(Graph& graph, double cauchy_scale, int most_iterations, const Progress& progress) {
  static std::once_flag quiet;
  std::call_once(quiet, [] { FLAGS_minloglevel = google::GLOG_FATAL; });  // the notes tell the user instead
  ceres::Problem problem;
  const auto add = [&](int rows, const std::vector<std::pair<Variable*, int>>& variables, Linearize linearize,
                       bool is_robust) {
    std::vector<double*> blocks;
    std::vector<int> sizes;
    for (const auto& [variable, size] : variables) {
      blocks.push_back(variable->value.data());
      sizes.push_back(size);
    }
    const ceres::ResidualBlockId id = problem.AddResidualBlock(
        new Factor(rows, sizes, std::move(linearize)),
        is_robust ? new ceres::CauchyLoss(std::sqrt(cauchy_scale)) : nullptr, blocks);
    for (const auto& entry : variables) {
      if (entry.first->is_fixed) problem.SetParameterBlockConstant(entry.first->value.data());
    }
    return id;
  };

  std::vector<ceres::ResidualBlockId> motion;
  std::vector<ceres::ResidualBlockId> observations;

  for (const Observation& seen : graph.observations) {
    std::vector<std::pair<Variable*, int>> variables = {{&graph.poses[seen.pose], 3}};
    if (seen.landmark != no_variable)
      variables.emplace_back(&graph.landmarks[seen.landmark], graph.landmarks[seen.landmark].size);
    observations.push_back(add(seen.sensor->size(), variables, ObservationResidual(seen), cauchy_scale > 0));
  }
  for (const OdometryEdge& edge : graph.odometry_edges) {
    const auto residual = [&](const Pose& from, const Pose& to) {
      return odometry_residual(edge, graph.steps_are_in_world_axes, from, to);
    };
    motion.push_back(add(3, {{&graph.poses[edge.to - 1], 3}, {&graph.poses[edge.to], 3}}, residual, false));
  }
  for (const Prior& prior : graph.priors) {
    const bool is_start = prior.landmark == no_variable;
    Variable& variable = is_start ? graph.poses[0] : graph.landmarks[prior.landmark];
    const int size = variable.size;
    const auto residual = [&](const Vector3& value, const Vector3&) {
      Vector3 difference = pose_difference(value, prior.value);
      if (prior.is_wall) difference.y() = wrap(difference.y());
      return Linearized{prior.whitening * difference, {prior.whitening, Matrix3::Zero()}};
    };
    if (problem.HasParameterBlock(variable.value.data()))
      motion.push_back(add(size, {{&variable, size}}, residual, false));
  }

  Watch watch(progress);
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.sparse_linear_algebra_library_type =
      ceres::EIGEN_SPARSE;                     // one thread and no BLAS: the same bits each time
  options.initial_trust_region_radius = 1e10;  // the filter's result is near
  options.max_num_iterations = most_iterations;
  options.function_tolerance = 1e-8;
  options.parameter_tolerance = 1e-10;
  options.logging_type = ceres::SILENT;
  options.callbacks = {&watch};
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  if (summary.termination_type == ceres::USER_FAILURE) throw Cancelled();

  const auto chi2_of = [&](ceres::ResidualBlockId id) {
    double cost = 0;
    return problem.EvaluateResidualBlock(id, false, &cost, nullptr, nullptr) ? 2 * cost : std::nan("");
  };
  Solve result{summary.termination_type == ceres::CONVERGENCE,
               std::max(0, static_cast<int>(summary.iterations.size()) - 1),
               0,
               {}};
  for (const ceres::ResidualBlockId id : motion) result.motion_chi2 += chi2_of(id);
  for (const ceres::ResidualBlockId id : observations) result.observation_chi2.push_back(chi2_of(id));
  return result;
}

}  // namespace slamscope::smoothing
