#pragma once

#include "core/checking/stages/innovation_size.h"
#include "core/checking/stages/update_fit.h"

namespace slamscope::checking::stages {

/// Checks each update: P for the gain, and x, with the filter's own gain, for the innovation.
class UpdateCheck {
 public:
  /// Only fits the filter's choices. run() does the rest.
  UpdateCheck(const Recording& recording, const LandmarkSlots& slots);
  void run(const Progress& progress);

  /// On a sample, before any slip is looked for.
  [[nodiscard]] const UpdateFit& first_fit() const { return first_fit_; }
  [[nodiscard]] const StageResult& gain() const { return gain_; }
  [[nodiscard]] const StageResult& innovation() const { return innovation_; }
  /// Of the landmarks that get their position within an update.
  [[nodiscard]] const StageResult& fresh_landmarks() const { return fresh_; }
  [[nodiscard]] const Matches& matches(std::size_t record) const { return guesses_[record].matches; }
  /// With the user's fair choices, and with no slip but those that the course allows.
  [[nodiscard]] const UpdateModel& right() const { return right_; }
  [[nodiscard]] const UpdateModel& theirs() const { return theirs_; }
  /// The model that a stage is judged by: right in that stage, and the user's in the other.
  [[nodiscard]] UpdateModel judge_of(Stage stage) const;
  [[nodiscard]] bool knows_noise() const { return knows_noise_; }

  /// For a filter whose sigmas are a misreading of these.
  void blame_noise(const Vector3& meant, const Slip& slip);

  /// As Recording::load(), but without the landmarks that the update itself adds. False if nothing is left to
  /// compare.
  bool load(std::size_t record, Transition& transition) const;

 private:
  struct Pass;

  [[nodiscard]] UpdateSamples load(const std::vector<std::size_t>& records, std::size_t count,
                                   bool rematches) const;
  void judge(const Progress& progress);
  void judge_record(Pass& pass, std::size_t record);
  bool rematch(Pass& pass);
  void separate_stages(Pass& pass);
  void settle_doubts(Pass& pass);
  void explain(const UpdateSamples& samples);
  bool explain_the_rest();
  void note_slips();
  void tell_choices();

  const Recording& recording_;
  const LandmarkSlots& slots_;
  MatchFinder finder_;
  std::vector<MatchGuess> guesses_;
  std::vector<std::size_t> updates_;  ///< the records that change anything, or all if none does
  UpdateFit first_fit_;
  UpdateModel right_;
  UpdateModel theirs_;
  std::optional<UpdateModel> mean_model_;  ///< fitted to x alone, where P is unexplained
  bool knows_noise_ = false;
  StageResult gain_;
  StageResult innovation_;
  StageResult fresh_;
};

}  // namespace slamscope::checking::stages
