#pragma once

#include "core/checking/stages/motion_noise.h"
#include "core/checking/stages/predict_mean.h"

namespace slamscope::checking::stages {

struct CovarianceSlip;

/// How a filter's predict changes P.
struct CovarianceModel {
  MeanModel mean;
  bool follows_own_step = false;  ///< F is that of the step which the filter took, right or wrong
  NoiseForm form = {};
  Eigen::VectorXd variances = {};
  const CovarianceSlip* slip = nullptr;
  double inflation = 0;  ///< a slip's factor on F P Fᵀ, less 1
};

/// Checks P after each predict: F P Fᵀ + Q, with Q read off the trace.
class PredictCovariance {
 public:
  PredictCovariance(const Recording& recording, const PredictMean& mean);

  [[nodiscard]] const StageResult& result() const { return result_; }
  [[nodiscard]] const CovarianceModel& right() const { return right_; }
  [[nodiscard]] const CovarianceModel& theirs() const { return theirs_; }
  /// Whether the variances of right() are those that the filter uses.
  [[nodiscard]] bool knows_noise() const { return knows_noise_; }

  /// For a filter whose sigmas are a misreading of these.
  void blame_noise(const Eigen::VectorXd& meant, const Slip& slip);

  struct Propagation {
    Matrix3 F;
    Matrix3 Q;
  };
  /// Takes P through the transition's predict, from a state with this heading.
  Propagation propagate(const Transition& transition, const CovarianceModel& model, double heading,
                        Eigen::MatrixXd& P) const;
  /// Sets the whole of `right`.
  void compare(const Transition& transition, const CovarianceModel& model, Comparison& comparison) const;

 private:
  struct Fit {
    CovarianceModel model;
    Score score;
  };

  [[nodiscard]] MotionStep jacobians(const Transition& transition, const CovarianceModel& model,
                                     double heading) const;
  [[nodiscard]] bool can_test(const Transition& transition) const;
  [[nodiscard]] std::vector<Transition> load(const std::vector<std::size_t>& records) const;
  [[nodiscard]] Fit fit_variances(CovarianceModel model, const std::vector<Transition>& sample) const;
  [[nodiscard]] Fit fit_form(const CovarianceSlip* slip, const std::vector<Transition>& sample,
                             bool simple_only) const;
  void judge();
  void explain(const std::vector<Transition>& sample);

  const Recording& recording_;
  const PredictMean& mean_;
  std::vector<NoiseForm> forms_;
  CovarianceModel right_;
  CovarianceModel theirs_;
  bool knows_noise_ = false;
  StageResult result_;
};

}  // namespace slamscope::checking::stages
