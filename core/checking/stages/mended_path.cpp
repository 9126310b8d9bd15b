#include "core/checking/stages/mended_path.h"

namespace slamscope::checking::stages {
namespace {

/// A stage that is kept repeats the user's slip. Where that is not known, it adds the error that the trace
/// shows.
class MendedFilter {
 public:
  MendedFilter(const Analysis& analysis, Stage kept)
      : analysis_(analysis),
        recording_(analysis.recording),
        kept_(kept),
        knows_slip_(kept == Stage::none || analysis.results[kept].slip),
        mean_(kept == Stage::predict_mean ? analysis.mean.theirs() : analysis.mean.right()),
        covariance_(kept == Stage::predict_covariance ? analysis.covariance.theirs()
                                                      : analysis.covariance.right()),
        update_model_(kept == Stage::gain         ? analysis.update.judge_of(Stage::innovation)
                      : kept == Stage::innovation ? analysis.update.judge_of(Stage::gain)
                                                  : analysis.update.right()),
        update_(recording_) {
    if (kept != Stage::predict_mean) {
      if (covariance_.mean.slip != nullptr) covariance_.mean = mean_;
      covariance_.follows_own_step = false;
    }
  }

  /// False once there is no telling.
  bool take(std::size_t record) {
    recording_.load(record, transition_);
    if (record == 0) state_ = transition_.before;
    if (transition_.after.size() < state_.size()) return false;
    const traces::Call call = record == 0 ? traces::Call::added : recording_.record(record).call();
    if (call == traces::Call::predicted) predict();
    if (call == traces::Call::updated) update();
    if (call == traces::Call::added || transition_.after.size() > state_.size()) add();
    if (call == traces::Call::predicted || record == 0) predicted_ = state_.x;
    return state_.x.allFinite();
  }

  [[nodiscard]] Pose pose() const { return state_.pose(); }

 private:
  void move_as_they_did() {
    state_.x.head<3>() += turned_by(state_.x[2] - transition_.before.x[2]) *
                          (transition_.after.pose() - transition_.before.pose());
  }

  void add_their_error(Stage stage, bool of_mean, bool of_covariance) {
    if (kept_ != stage || knows_slip_ ||
        analysis_.results[stage].verdicts[transition_.record] != Verdict::wrong ||
        !analysis_.compare(stage, transition_.record, theirs_, comparison_) ||
        theirs_.after.size() != state_.size())
      return;
    if (of_mean) state_.x += theirs_.after.x - comparison_.right.x;
    if (of_covariance) state_.P += theirs_.after.P - comparison_.right.P;
  }

  void predict() {
    before_predict_ = state_.pose();
    if (!recording_.step(transition_.record).control) {
      if (transition_.after.size() == state_.size()) state_.P += transition_.after.P - transition_.before.P;
      return move_as_they_did();
    }
    analysis_.covariance.propagate(transition_, covariance_, state_.x[2], state_.P);
    add_their_error(Stage::predict_covariance, false, true);
    if (kept_ == Stage::predict_mean && !knows_slip_) return move_as_they_did();
    state_.x.head<3>() += mean_.step(recording_, transition_.record, state_.x[2]).change;
  }

  void update() {
    const std::size_t record = transition_.record;
    const Matches& matches = analysis_.update.matches(record);
    if (matches.empty()) {
      const int size = state_.size();
      state_.x += transition_.after.x.head(size) - transition_.before.x;
      state_.P += transition_.after.P.topLeftCorner(size, size) - transition_.before.P;
      return;
    }
    transition_.before_predict = before_predict_;
    transition_.predicted = predicted_;
    update_.apply(transition_, matches, update_model_, state_);
    add_their_error(Stage::innovation, true, false);
    add_their_error(Stage::gain, analysis_.results[Stage::innovation].verdicts[record] != Verdict::wrong,
                    true);
    add_their_error(Stage::new_landmark, true, false);
  }

  void add() {
    analysis_.births.add_landmarks(
        transition_, kept_ == Stage::new_landmark ? analysis_.births.theirs() : analysis_.births.right(),
        state_);
    add_their_error(Stage::new_landmark, true, true);
  }

  const Analysis& analysis_;
  const Recording& recording_;
  Stage kept_;
  bool knows_slip_;
  MeanModel mean_;
  CovarianceModel covariance_;
  UpdateModel update_model_;
  KalmanUpdate update_;
  Gaussian state_;
  Pose before_predict_ = Pose::Zero();
  Eigen::VectorXd predicted_;
  Transition transition_;
  Transition theirs_;
  Comparison comparison_;
};

}  // namespace

std::vector<Pose> mended_path(const Analysis& analysis, Stage kept, const Progress& progress) {
  MendedFilter filter(analysis, kept);
  std::vector<Pose> path;
  const std::size_t size = analysis.recording.size();
  path.reserve(size);
  for (std::size_t record = 0; record < size && filter.take(record); ++record) {
    path.push_back(filter.pose());
    if (record % 1024 == 0) progress.report(static_cast<double>(record) / static_cast<double>(size));
  }
  return path;
}

}  // namespace slamscope::checking::stages
