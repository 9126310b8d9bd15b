#pragma once

#include "core/checking/stages/new_landmark.h"
#include "core/checking/stages/predict_covariance.h"
#include "core/checking/stages/update_check.h"

namespace slamscope::checking::stages {

/// Every stage of a trace, each checked from the user's own state before it. Its parts refer to one another.
struct Analysis {
  /// Throws an InputError if x is not a pose and landmarks.
  Analysis(const Experiment& experiment, traces::Trace trace, const Progress& progress);
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

  Recording recording;
  LandmarkSlots slots;
  PredictMean mean;
  PredictCovariance covariance;
  UpdateCheck update;
  NewLandmarkCheck births;
  PerStage<StageResult> results;
  std::vector<std::string> notes;

  /// The record against what this stage should have made of it. False if the stage has nothing to say on it.
  bool compare(Stage stage, std::size_t record, Transition& transition, Comparison& comparison) const;
  /// The log's id, or else the landmark's number in the state.
  [[nodiscard]] int landmark_id(int row) const;
  [[nodiscard]] Quantity state_name(int row) const;

 private:
  void find_reused_sightings();
  void find_false_matches();
};

}  // namespace slamscope::checking::stages
