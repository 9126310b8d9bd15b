#pragma once

#include "core/checking/stages/comparison.h"
#include "core/checking/stages/matches.h"

// The update of a textbook EKF, with the choices that a user may make and the slips that are often made.
namespace slamscope::checking::stages {

/// One sighting, made linear.
struct LinearMatch {
  Expected expected;  ///< ẑ and H
  Vector3 innovation = Vector3::Zero();
  Matrix3 noise = Matrix3::Zero();
  int row = -1;
};

/// What a slip may need to know.
struct SlipContext {
  const Recording& recording;
  const Transition& transition;
  const Match& match;
  Pose pose;
  Vector3 landmark;
  double number;

  /// The right values, had the robot and the landmark been here.
  [[nodiscard]] LinearMatch at(const Pose& robot, const Vector3& place) const;
};

struct UpdateSlip {
  enum class Algebra {
    right,
    frozen_p,
    scaled_gain,
    scaled_gain_joseph,
    summed_gains,
    uninverted_s,
    s_by_elements,
    p_by_elements,
    s_without_r,
    p_grows,
  };

  Slip about;
  Stage stage = Stage::gain;
  std::function<void(LinearMatch&, const SlipContext&)> change = nullptr;
  Algebra algebra = Algebra::right;
  bool changes_h = false;  ///< for one of the innovation: H belongs to the same wrong model
  double first_guess = 1;
  bool could_be_gain = false;  ///< for one of the innovation: a wrong K would move x the same way

  [[nodiscard]] bool has_number() const { return about.words.find('#') != std::string::npos; }
};

/// Those that can be made with this log and this kind of filter.
[[nodiscard]] std::vector<const UpdateSlip*> update_slips(const Recording& recording);

struct UpdateModel {
  enum class Mode { batch, sequential, scalar };
  enum class Order { given, reversed, nearest_first, by_id };
  enum class Noise {
    constant,
    given,         ///< the record's `sensor_noise`
    stated,        ///< as the log and the parameters have it
    logged,        ///< as the log alone has it
    per_sighting,  ///< any diagonal, read off each record
  };
  struct Slipped {
    const UpdateSlip* slip = nullptr;
    double number = 0;
  };

  Mode mode = Mode::batch;
  Order order = Order::given;
  Noise noise = Noise::constant;
  Vector3 variances = Vector3::Ones();
  int only_row = -1;          ///< of a reading that it uses; negative for all
  bool is_cartesian = false;  ///< it reads points as ahead and left
  Slipped gain = {};
  Slipped innovation = {};

  [[nodiscard]] UpdateModel without(Slipped UpdateModel::*which) const {
    UpdateModel other = *this;
    other.*which = {};
    return other;
  }
  [[nodiscard]] UpdateSlip::Algebra algebra() const {
    return gain.slip != nullptr ? gain.slip->algebra : UpdateSlip::Algebra::right;
  }
};

/// Keeps its buffers from one update to the next.
class KalmanUpdate {
 public:
  explicit KalmanUpdate(const Recording& recording) : recording_(recording) {}

  /// Updates `state` as the transition's record does. False where a reading is undefined.
  bool apply(const Transition& transition, const Matches& matches, const UpdateModel& model, Gaussian& state);
  /// The same from the user's state, set against the user's result. False also if rounding could hide any
  /// fault.
  bool compare(const Transition& transition, const Matches& matches, const UpdateModel& model,
               Comparison& comparison);

  /// 1/σ² of each row of a reading, or of each row of each match, from P⁻ − P⁺ = P⁺ Hᵀ R⁻¹ H P⁻. That holds
  /// for a batch, and nearly for a sequence. `misfit` is the share of the change that it leaves unexplained.
  [[nodiscard]] Eigen::VectorXd read_weights(const Transition& transition, const Matches& matches,
                                             const UpdateModel& model, bool per_match, double& misfit) const;

  // Of the latest update.
  [[nodiscard]] const std::vector<LinearMatch>& lines() const { return lines_; }  ///< in the matches' order
  /// The most by which H P Hᵀ exceeds what is left of it, which is how rounding errors grow.
  [[nodiscard]] double condition() const { return condition_; }

 private:
  [[nodiscard]] std::optional<LinearMatch> linearize(const Transition& transition, const Match& match,
                                                     const UpdateModel& model,
                                                     const Eigen::VectorXd& x) const;
  [[nodiscard]] Matrix3 noise_of(const Transition& transition, const Match& match,
                                 const UpdateModel& model) const;
  void place_fresh_landmarks(const Matches& matches, Eigen::VectorXd& x) const;
  void update_row_by_row(std::span<const LinearMatch> lines, int only_row, Gaussian& state);
  void update_with_matrices(std::span<const LinearMatch> lines, const UpdateModel& model, Gaussian& state);
  void update(std::span<const LinearMatch> lines, const UpdateModel& model, Gaussian& state);

  const Recording& recording_;
  std::vector<LinearMatch> lines_;
  std::vector<std::size_t> order_;
  Eigen::VectorXd first_sizes_;
  Eigen::VectorXd step_;
  Eigen::VectorXd column_;
  Eigen::RowVectorXd row_;
  double condition_ = 1;
  double nis_ = 0;
};

/// The rows of the state that these matches read.
[[nodiscard]] std::vector<int> rows_involved(const Matches& matches, int block);

/// The whole H of one sighting.
[[nodiscard]] Eigen::MatrixXd dense_jacobian(const LinearMatch& line, int readings, int states, int block);

}  // namespace slamscope::checking::stages
