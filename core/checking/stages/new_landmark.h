#pragma once

#include "core/checking/stages/comparison.h"
#include "core/checking/stages/landmark_slots.h"

namespace slamscope::checking::stages {

struct BirthSlip;

/// How a filter adds a landmark.
struct BirthModel {
  enum class Noise { constant, given, stated, logged };

  Noise noise = Noise::constant;
  Vector3 variances = Vector3::Zero();
  const BirthSlip* of_position = nullptr;
  const BirthSlip* of_covariance = nullptr;
  double number = 1;  ///< of the slip in the position
};

/// Checks the position, the covariance and the cross-covariance of each landmark that is added.
class NewLandmarkCheck {
 public:
  NewLandmarkCheck(const Recording& recording, const LandmarkSlots& slots);

  [[nodiscard]] const StageResult& result() const { return result_; }
  [[nodiscard]] const BirthModel& right() const { return right_; }
  [[nodiscard]] const BirthModel& theirs() const { return theirs_; }
  /// Whether the variances of right() were read off the trace.
  [[nodiscard]] bool knows_noise() const { return knows_noise_; }
  /// Each record's verdict on x alone.
  [[nodiscard]] Score positions() const;

  /// For a filter whose sigmas here are a misreading of these.
  void blame_noise(const Vector3& meant, const Slip& slip);

  /// Adds the record's landmarks to `state`. A vague one takes its variance from the trace, and so does one
  /// with no sighting its position.
  void add_landmarks(const Transition& transition, const BirthModel& model, Gaussian& state) const;
  void compare(const Transition& transition, const BirthModel& model, Comparison& comparison) const;
  [[nodiscard]] Placement placement(const Transition& transition, const Birth& birth, const BirthModel& model,
                                    const Pose& pose) const;

 private:
  [[nodiscard]] std::vector<Transition> load(const std::vector<std::size_t>& records) const;
  [[nodiscard]] Score score(const BirthModel& model, const std::vector<Transition>& sample,
                            Mismatch Comparison::*part) const;
  [[nodiscard]] std::optional<BirthModel> fit_noise(BirthModel model,
                                                    const std::vector<Transition>& sample) const;
  [[nodiscard]] bool is_all_vague(const Transition& transition) const;
  void explain_position(const std::vector<Transition>& sample);
  void explain_covariance(const std::vector<Transition>& sample);
  void judge();

  const Recording& recording_;
  const LandmarkSlots& slots_;
  std::vector<std::size_t> records_;
  BirthModel right_;
  BirthModel theirs_;
  bool knows_noise_ = false;
  StageResult result_;
};

}  // namespace slamscope::checking::stages
