#include "core/checking/path/replay/replica.h"

#include <algorithm>
#include <utility>

#include <Eigen/LU>

#include "core/checking/mistakes.h"
#include "core/checking/path/replay/replica_motion.h"
#include "core/checking/path/replay/replica_state.h"
#include "core/math/pose.h"

namespace slamscope::checking {
namespace {

class Replica {
 public:
  Replica(const PathProblem& problem, const FilterHypothesis& hypothesis, const Window& window)
      : problem_(problem),
        hypothesis_(hypothesis),
        labels_(*hypothesis.labels),
        window_(window),
        motion_(problem, hypothesis),
        sensor_(problem, hypothesis),
        state_(hypothesis),
        rows_(labels_.ids.size(), -1) {}

  double run(const RowVisitor& visit) {
    const std::vector<PairedRow>& rows = problem_.pairing(hypothesis_).rows;
    const bool saves_first = hypothesis_.choice[Choice::rows_before_update] != 0;
    for (std::size_t frame = 0, i = 0; i < std::min(window_.rows, rows.size()); ++frame) {
      const Moment& moment = problem_.moments[frame];
      const bool has_row = rows[i].frame == frame;
      predict(moment);
      if (has_row && saves_first && !report(i, rows[i].row, visit)) break;
      if (window_.audit != Audit::predict &&
          (frame > 0 || hypothesis_.choice[Choice::skips_first_update] == 0))
        sense(moment);
      if (has_row && !saves_first && !report(i, rows[i].row, visit)) break;
      i += has_row ? 1 : 0;
    }
    return work_;
  }

 private:
  struct Seen {
    const Sighting* sighting;
    int landmark;
  };

  [[nodiscard]] std::optional<Control> control_of(int reading) const {
    const int which = hypothesis_.choice[Choice::control];
    const int first = reading == 0 ? hypothesis_.choice[Choice::first_predict] : -1;
    const int taken = reading + (which == WhichControl::previous ? -1 : which == WhichControl::next ? 1 : 0);
    if (taken < 0 || first == FirstPredict::skipped) return std::nullopt;
    Control control = problem_.readings[std::min<std::size_t>(taken, problem_.readings.size() - 1)];
    control.duration =
        first == FirstPredict::whole_period ? problem_.period : problem_.readings[reading].duration;
    const bool is_empty = first >= 0 && problem_.has_rates && control.duration == 0;
    return is_empty && problem_.given.choice[Choice::noise] != Noise::pose ? std::nullopt
                                                                           : std::optional(control);
  }

  void predict(const Moment& moment) {
    before_predict_ = state_.pose();
    glimpse_.reset();
    std::optional<Control> control = moment.reading < 0 ? std::nullopt : control_of(moment.reading);
    if (!control) return;
    control->share = waiting_share_ += moment.share;
    if (!moment.ends_reading) {
      if (moment.first_sighting == moment.end_sighting) {
        glimpse_ = motion_.move(state_.pose(), *control).pose;
        return;
      }
      if (hypothesis_.bug[Bug::motion_lost] != 0) waiting_share_ = 0;
      if (hypothesis_.bug[Bug::motion_lost] != 0 || hypothesis_.choice[Choice::split] == Split::unsplit)
        return;
    }
    waiting_share_ = 0;
    state_.predict(motion_.move(state_.pose(), *control));
    work_ += 2;
  }

  [[nodiscard]] int landmark_of(std::size_t sighting) const {
    int landmark = labels_.of_sighting[sighting];
    if (landmark < 0 || hypothesis_.maps()) return landmark;
    const int count = static_cast<int>(labels_.ids.size());
    if (const int form = hypothesis_.bug[Bug::ids_off_by_one]; form != 0) {
      landmark += form == IdForm::next || form == IdForm::next_wrapping ? 1 : -1;
      if (form <= IdForm::previous_wrapping) landmark = (landmark + count) % count;
    }
    return landmark >= 0 && landmark < count && labels_.map[landmark] ? landmark : -1;
  }

  void choose_sightings(const Moment& moment) {
    seen_.clear();
    for (std::size_t i = moment.first_sighting; i < moment.end_sighting; ++i) {
      const Sighting& sighting = problem_.sightings[i];
      if (sighting.value[0] > hypothesis_.limit[0] || std::abs(sighting.value[1]) > hypothesis_.limit[1])
        continue;
      if (hypothesis_.maps() && !sighting.value.allFinite()) continue;
      if (const int landmark = landmark_of(i); landmark >= 0) seen_.push_back({&sighting, landmark});
    }
    const int order = hypothesis_.choice[Choice::order];
    const auto rank = [order](const Seen& seen) {
      const double range = std::isnan(seen.sighting->value[0]) ? 0 : seen.sighting->value[0];
      return std::pair(order == Order::by_id           ? seen.landmark
                       : order == Order::nearest_first ? range
                                                       : -range,
                       seen.sighting);
    };
    if (order == Order::reversed) std::reverse(seen_.begin(), seen_.end());
    if (order > Order::reversed)
      std::sort(seen_.begin(), seen_.end(), [&](const Seen& a, const Seen& b) { return rank(a) < rank(b); });
    const int skipped = seen_.empty() ? 0 : hypothesis_.bug[Bug::sightings_skipped];
    if (skipped == SkippedForm::all_but_last) seen_.front() = seen_.back();
    if (skipped != 0) seen_.resize(skipped == SkippedForm::all ? 0 : 1);
  }

  [[nodiscard]] bool is_new(const Seen& seen) const { return hypothesis_.maps() && rows_[seen.landmark] < 0; }

  /// Returns whether the same sighting goes on to update it.
  bool add_landmark(const Seen& seen) {
    const int birth = hypothesis_.choice[Choice::birth];
    NewLandmark landmark = sensor_.place(*seen.sighting, state_.pose());
    if (birth == Birth::vague_from_map)
      landmark.position = labels_.map[seen.landmark].value_or(landmark.position);
    rows_[seen.landmark] = state_.augment(landmark);
    return birth == Birth::vague_updated || birth == Birth::vague_from_map ||
           hypothesis_.bug[Bug::first_sighting_twice] != 0;
  }

  [[nodiscard]] LinearSighting linearize(const Seen& seen) {
    const int row = rows_[seen.landmark];
    const Point landmark = row < 0 ? *labels_.map[seen.landmark] : state_.landmark(row);
    const int old = hypothesis_.bug[Bug::jacobian_at_old_pose];
    LinearSighting line = sensor_.linearize(
        *seen.sighting, old == OldPoseForm::all_before_predict ? before_predict_ : state_.pose(), landmark);
    if (old == OldPoseForm::h_before_predict || old == OldPoseForm::h_before_updates)
      line.H =
          sensor_
              .linearize(*seen.sighting,
                         old == OldPoseForm::h_before_predict ? before_predict_ : before_updates_, landmark)
              .H;
    line.row = row;
    work_ += (hypothesis_.bug[Bug::matrix_algebra] != 0 ? 6 : 1) *
             (1 + state_.size() * (state_.size() + 20) / 400.0);
    return line;
  }

  void update_with(const Seen& seen) {
    const bool by_halves = hypothesis_.choice[Choice::update] == Update::scalar;
    for (int half = 0; half < (by_halves ? 2 : 1); ++half) {
      LinearSighting line = linearize(seen);
      if (by_halves) line.leave_out(1 - half);
      update({&line, 1});
    }
  }

  void add_to_pull(std::span<const LinearSighting> lines) {
    for (const LinearSighting& line : lines) {
      const auto H = line.H.leftCols<3>();
      pull_ += H.transpose() * line.R.inverse() *
               (line.innovation + H * pose_difference(state_.pose(), before_updates_));
    }
  }

  void update(std::span<LinearSighting> lines) {
    if (window_.audit == Audit::correction) add_to_pull(lines);
    state_.update(lines);
  }

  void sense(const Moment& moment) {
    choose_sightings(moment);
    before_updates_ = state_.pose();
    const int birth = hypothesis_.choice[Choice::birth];
    const bool at_once = hypothesis_.choice[Choice::update] == Update::batch ||
                         hypothesis_.bug[Bug::gains_summed] != 0 ||
                         hypothesis_.bug[Bug::jacobian_at_old_pose] == OldPoseForm::all_before_updates;
    const bool adds_last = birth == Birth::last || (birth == Birth::in_order && at_once);
    for (Seen& seen : seen_) {
      if (birth == Birth::first && is_new(seen) && !add_landmark(seen)) seen.sighting = nullptr;
    }
    lines_.clear();
    for (Seen& seen : seen_) {
      if (seen.sighting == nullptr || (is_new(seen) && adds_last)) continue;
      if (!is_new(seen) || add_landmark(seen))
        at_once ? lines_.push_back(linearize(seen)) : update_with(seen);
      seen.sighting = nullptr;
    }
    if (!lines_.empty()) update(lines_);
    for (const Seen& seen : seen_) {
      if (seen.sighting != nullptr && (!is_new(seen) || add_landmark(seen))) update_with(seen);
    }
  }

  [[nodiscard]] int row_of_id(int id) const {
    const auto found = std::lower_bound(labels_.ids.begin(), labels_.ids.end(), id);
    return found != labels_.ids.end() && *found == id ? rows_[found - labels_.ids.begin()] : -1;
  }

  bool report(std::size_t index, std::size_t row, const RowVisitor& visit) {
    const std::vector<int>& ids = problem_.estimate.landmark_ids;
    landmarks_.clear();
    for (std::size_t i = 0; window_.uses_extras && i < ids.size(); ++i)
      landmarks_.push_back(row_of_id(ids[i]) < 0 ? Point::Constant(std::nan(""))
                                                 : state_.landmark(row_of_id(ids[i])));
    Pose pose = glimpse_.value_or(state_.pose());
    if (!pull_.isZero(0)) pose = before_updates_ + *problem_.estimate.extras[row].covariance * pull_;
    pull_.setZero();
    if (!visit(index, {pose, state_.pose_covariance(), landmarks_})) return false;
    if (!window_.restarts || glimpse_) return true;
    // No further than into their rounding, which a large gain would magnify. So the right filter is left
    // alone.
    if (const Vector3 gap = pose_difference(problem_.their_pose(hypothesis_, row), state_.pose());
        gap.allFinite()) {
      const Vector3 rounding = problem_.rounding(hypothesis_, row);
      state_.move_by(gap - gap.cwiseMin(rounding).cwiseMax(-rounding));
    }
    if (!window_.uses_extras) return true;
    const EstimateExtras& extras = problem_.estimate.extras[row];
    // Beside a map, a new pose block would not fit the cross-covariances.
    if ((!hypothesis_.maps() || window_.audit == Audit::predict) && extras.covariance &&
        extras.covariance->allFinite())
      state_.set_pose_covariance(*extras.covariance);
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (landmarks_[i].allFinite() && extras.landmarks[i].allFinite())
        state_.move_landmark(row_of_id(ids[i]), extras.landmarks[i]);
    }
    return true;
  }

  const PathProblem& problem_;
  const FilterHypothesis& hypothesis_;
  const Labels& labels_;
  Window window_;
  ReplicaMotion motion_;
  ReplicaSensor sensor_;
  ReplicaState state_;
  std::vector<int> rows_;  ///< of each landmark in the state
  Pose before_predict_ = Pose::Zero();
  Pose before_updates_ = Pose::Zero();
  std::optional<Pose> glimpse_;  ///< part of the way through a reading that nothing cuts here
  /// Σ Hᵀ R⁻¹ y since the row before, with each y as from before the updates.
  Vector3 pull_ = Vector3::Zero();
  double waiting_share_ = 0;
  double work_ = 10;
  std::vector<Seen> seen_;
  std::vector<LinearSighting> lines_;
  std::vector<Point> landmarks_;
};

}  // namespace

double replay_replica(const PathProblem& problem, const FilterHypothesis& hypothesis, const Window& window,
                      const RowVisitor& visit) {
  return Replica(problem, hypothesis, window).run(visit);
}

}  // namespace slamscope::checking
