#include "core/checking/stages/traced_run.h"

#include "core/association/wall_extent.h"
#include "core/checking/stages/step_matrices.h"
#include "core/filter/small_algebra.h"
#include "core/parameters/keys.h"
#include "core/run/recorded_filter.h"
#include "core/run/stepper.h"
#include "core/run/views.h"

namespace slamscope::checking::stages {
namespace {

/// What became of a sighting in the user's filter.
struct UsedReading {
  const Reading* reading = nullptr;
  std::size_t record = 0;
  Decision decision = {.reason = Reason::recorded};
  Vector3 innovation = Vector3::Constant(std::nan(""));
};

class TracePlayback final : public RecordedFilter {
 public:
  TracePlayback(std::shared_ptr<const Analysis> analysis, std::shared_ptr<const Stepper> models)
      : analysis_(std::move(analysis)),
        recording_(analysis_->recording),
        log_(recording_.log()),
        models_(std::move(models)) {}

  /// Takes the trace's next frame, and adds it to the run. False if its pose is not a number.
  bool append_frame(Run& run) {
    const std::size_t frame = run.frames.size();
    std::size_t end = first_record_.back();
    while (end < recording_.size() && recording_.frame(end) <= frame) ++end;
    FrameRecord record;
    record.odometry = run.frames.empty() ? belief_at(0, false).pose : run.frames.back().odometry;
    const Belief belief = belief_at(std::max<std::size_t>(end, 1) - 1, false);
    if (!(belief.pose.array().abs() < 1e12).all() || !(belief.covariance.array().abs() < 1e24).all())
      return false;
    record.pose = record.predicted = belief.pose;
    record.covariance = symmetric(belief.covariance);
    const std::size_t first_used = used_.size();
    for (std::size_t i = first_record_.back(); i < end; ++i) {
      take_record(i, record);
      if (i + 1 == recording_.step(i).end_record) add_unused(i, first_used);
    }
    first_record_.push_back(end);
    first_used_.push_back(used_.size());
    record.first_decision = run.decisions.size();
    record.decision_count = used_.size() - first_used;
    for (std::size_t i = first_used; i < used_.size(); ++i) {
      run.decisions.push_back(used_[i].decision);
      record.events.discard |= used_[i].decision.outcome == Outcome::discarded;
      record.events.wrong_match |= used_[i].decision.score == Score::wrong;
    }
    record.landmarks = recording_.maps() ? placed_ : static_cast<int>(log_.log().landmarks.size());
    if (const std::optional<Pose>& truth = log_.log().frames[frame].truth)
      record.nees = pose_nees(pose_difference(record.pose, *truth), record.covariance);
    run.frames.push_back(record);
    return true;
  }

  [[nodiscard]] Snapshot snapshot(std::size_t frame, const SnapshotRequest& request) const override {
    const std::size_t last = std::max<std::size_t>(first_record_[frame + 1], 1) - 1;
    Snapshot snapshot;
    snapshot.frame = frame;
    snapshot.belief = belief_at(last, true);
    const Setup& setup = models_->setup();
    const Pose sensor = setup.sensor_pose(snapshot.belief.pose);
    for (const UsedReading& used : used_in(frame)) {
      const LandmarkEstimate* const landmark = snapshot.belief.find(used.decision.landmark);
      SightingView& view = snapshot.sightings.emplace_back();
      view = {used.reading->sighting,
              used.decision,
              sensor.head<2>(),
              target_of(setup, snapshot.belief.pose, used.reading->measured.value,
                        landmark != nullptr ? &landmark->value : nullptr),
              std::nullopt,
              log_.kind,
              std::numeric_limits<double>::infinity(),
              std::numeric_limits<double>::infinity()};
      if (log_.kind == LandmarkKind::wall) view.extent = seen_stretch(sensor, view.sighting);
    }
    snapshot.association.match_gate = snapshot.association.new_gate = std::numeric_limits<double>::infinity();
    for (std::size_t i = first_record_[frame]; request.steps && i < first_record_[frame + 1]; ++i)
      add_steps(i, snapshot);
    if (request.covariance) snapshot.covariance = covariance_at(last);
    return snapshot;
  }

  [[nodiscard]] std::vector<RecordedReading> readings(std::size_t frame) const override {
    std::vector<RecordedReading> readings;
    for (const UsedReading& used : used_in(frame))
      readings.push_back({used.decision.landmark, used.reading->measured.value, used.innovation});
    return readings;
  }

 private:
  using Score = slamscope::Score;

  [[nodiscard]] std::span<const UsedReading> used_in(std::size_t frame) const {
    return {used_.data() + first_used_[frame], used_.data() + first_used_[frame + 1]};
  }

  void take_record(std::size_t i, FrameRecord& record) {
    if (i > 0 && recording_.record(i).call() == traces::Call::predicted) {
      record.predicted = belief_at(i, false).pose;
      if (const auto& control = recording_.step(i).control)
        record.odometry = log_.motion->move(record.odometry, *control).pose;
    }
    for (const Birth& birth : analysis_->slots.births_in(i)) {
      ++placed_;
      record.events.new_landmark = true;
      if (birth.reading == nullptr) continue;
      used_.push_back(
          {birth.reading,
           i,
           {Outcome::fresh, Reason::recorded, Score::unscored, analysis_->landmark_id(birth.row)}});
      note_sighting(used_.back(), record.pose);
    }
    const Matches& matches = analysis_->update.matches(i);
    if (matches.empty() || !analysis_->update.load(i, transition_)) return;
    UpdateModel model = analysis_->update.theirs();
    model.gain = model.innovation = {};
    Gaussian state = transition_.before;
    for (const Match& match : matches) {
      const Gaussian before = state;
      if (!update_.apply(transition_, {match}, model, state) || match.is_fresh) continue;
      const LinearMatch& line = update_.lines()[0];
      const Eigen::MatrixXd H = dense_jacobian(line, 3, before.size(), recording_.layout().block);
      const Whitening S(H.lazyProduct(before.P).eval().lazyProduct(H.transpose()) + line.noise,
                        log_.reading_size);
      const int true_id = match.known != nullptr ? match.known->id : analysis_->slots.id_of(match.row);
      Decision decision{Outcome::matched, Reason::recorded, Score::unscored,
                        match.known != nullptr ? true_id : analysis_->landmark_id(match.row)};
      if (const int seen = match.reading->sighting.id;
          seen != no_id && true_id != no_id && (!log_.has_ids || seen != true_id))
        decision.score = seen == true_id && seen != clutter_id ? Score::right : Score::wrong;
      if (S.positive()) {
        decision.nis = S.squared_distance(line.innovation);
        decision.log_determinant = std::log(S.determinant);
        decision.whitened = (S.inverse * line.innovation).cast<float>();
        record.nis += decision.nis;
        record.nis_dof += log_.reading_size;
      }
      used_.push_back({match.reading, i, decision, line.innovation});
      note_sighting(used_.back(), record.pose);
    }
  }

  void note_sighting(const UsedReading& used, const Pose& pose) {
    sighted_in_[used.decision.landmark].push_back(used.record);
    if (log_.kind != LandmarkKind::wall) return;
    const Segment stretch = seen_stretch(models_->setup().sensor_pose(pose), used.reading->sighting);
    Segment& extent = extents_.try_emplace(used.decision.landmark, stretch).first->second;
    extent = cover_along(log_.sensor->place(pose, used.reading->measured).value, stretch, extent);
  }

  void add_unused(std::size_t record, std::size_t first_used) {
    const TraceStep& step = recording_.step(record);
    const auto of_frame = [&] { return std::span(used_).subspan(first_used); };
    if (std::ranges::any_of(of_frame(),
                            [](const UsedReading& used) { return used.reading->given_place >= 0; }))
      return;
    for (const Reading& reading : log_.readings(step.first_frame, step.end_frame)) {
      if (std::ranges::count(of_frame(), &reading, &UsedReading::reading) == 0)
        used_.push_back({&reading, record});
    }
  }

  [[nodiscard]] Belief belief_at(std::size_t record, bool with_map) const {
    const StateLayout& layout = recording_.layout();
    Gaussian state;
    layout.read(recording_.record(record), state);
    Belief belief;
    belief.pose << state.x.head<2>(), wrap(state.x[2]);
    belief.covariance = state.P.topLeftCorner<3, 3>();
    if (!with_map) return belief;
    if (!log_.log().names.by_id.empty() && log_.has_ids)
      belief.names = {log_.experiment.log, &log_.log().names};
    const auto add = [&](int id, int true_id, const Vector3& value) -> LandmarkEstimate& {
      LandmarkEstimate& landmark = belief.landmarks.emplace_back();
      landmark.id = id;
      landmark.true_id = true_id;
      landmark.value = value;
      if (const auto found = sighted_in_.find(id); found != sighted_in_.end())
        landmark.sightings =
            static_cast<int>(std::ranges::upper_bound(found->second, record) - found->second.begin());
      if (const auto found = extents_.find(id); found != extents_.end())
        landmark.extent = cover_along(value, found->second, found->second);
      return landmark;
    };
    for (int row = 3; row < state.size(); row += layout.block) {
      const auto own = state.P.block(row, row, layout.block, layout.block);
      if (!analysis_->slots.is_placed(row, record) || !own.allFinite() ||
          !layout.landmark(state.x, row).allFinite())
        continue;
      add(analysis_->landmark_id(row), analysis_->slots.id_of(row), layout.landmark(state.x, row))
          .covariance.topLeftCorner(layout.block, layout.block) = own;
    }
    for (std::size_t i = 0; !recording_.maps() && i < log_.log().landmarks.size(); ++i) {
      const TrueLandmark& known = log_.log().landmarks[i];
      add(known.id, known.id, known.value).known = true;
    }
    return belief;
  }

  [[nodiscard]] CovarianceView covariance_at(std::size_t record) const {
    Gaussian state;
    recording_.layout().read(recording_.record(record), state);
    CovarianceView view;
    std::vector<int> rows;
    for (int row = 0; row < state.size(); ++row) {
      if (row >= 3 && !analysis_->slots.is_placed(row, record)) continue;
      rows.push_back(row);
      view.states.push_back(analysis_->state_name(row));
      view.landmark_of_state.push_back(row < 3 ? no_id : analysis_->landmark_id(row));
    }
    view.matrix = state.P(rows, rows).cast<float>();
    return view;
  }

  void add_steps(std::size_t record, Snapshot& snapshot) const {
    const auto before = std::make_shared<const Belief>(belief_at(record > 0 ? record - 1 : 0, true));
    const auto after = std::make_shared<const Belief>(belief_at(record, true));
    const std::span<const UsedReading> used = used_in(snapshot.frame);
    for (Step& step : steps_of(*analysis_, record)) {
      step.before = before;
      step.after = after;
      step.record = record;
      const auto found = std::ranges::find_if(used, [&](const UsedReading& one) {
        return one.record == record && step.landmark != no_id && one.decision.landmark == step.landmark;
      });
      if (found != used.end()) step.sighting = static_cast<int>(found - used.begin());
      if (const LandmarkEstimate* const landmark = before->find(step.landmark);
          found != used.end() && landmark != nullptr && step.phase == Phase::update) {
        step.expected = landmark->value;
        step.actual =
            target_of(models_->setup(), before->pose, found->reading->measured.value, &landmark->value);
        snapshot.association.pairings.push_back({step.sighting, step.landmark, found->decision.nis});
      }
      snapshot.steps.push_back(std::move(step));
    }
  }

  std::shared_ptr<const Analysis> analysis_;
  const Recording& recording_;
  const LogData& log_;
  std::shared_ptr<const Stepper> models_;
  std::vector<std::size_t> first_record_ = {0};  ///< of each frame
  std::vector<std::size_t> first_used_ = {0};
  std::vector<UsedReading> used_;
  std::map<int, std::vector<std::size_t>> sighted_in_;  ///< records, by landmark
  std::map<int, Segment> extents_;
  int placed_ = 0;
  KalmanUpdate update_{recording_};
  Transition transition_;
};

}  // namespace
}  // namespace slamscope::checking::stages

namespace slamscope::checking {

std::shared_ptr<const Run> traced_run(const Experiment& experiment, const CheckedTrace& checked,
                                      const Progress& progress) {
  const stages::Recording& recording = checked.analysis->recording;
  Experiment theirs = recording.log().experiment;
  const Task task = recording.maps()                ? Task::slam
                    : theirs.log->landmarks.empty() ? Task::odometry
                                                    : Task::localization;
  theirs.parameters.set(key::filter::task, task);
  const auto models = std::make_shared<const Stepper>(theirs);
  auto run = std::make_shared<Run>();
  run->experiment = experiment;
  run->experiment.parameters.set(key::filter::task, task);
  run->landmark_kind = recording.log().kind;
  run->reading_size = recording.log().reading_size;
  run->filtered_log = theirs.log;
  run->checkpoints = {{0, models}};
  const auto playback = std::make_shared<stages::TracePlayback>(checked.analysis, models);
  const std::size_t frames = recording.frame(recording.size() - 1) + 1;
  while (run->frames.size() < frames && !run->failure) {
    if (!playback->append_frame(*run))
      run->failure = {run->frames.size(), "your filter's pose is out of all range, or not a number"};
    if (run->frames.size() % 256 == 0)
      progress.report(static_cast<double>(run->frames.size()) / static_cast<double>(frames));
  }
  if (!run->frames.empty()) run->last = playback->snapshot(run->frames.size() - 1, {}).belief;
  run->recorded = playback;
  return run;
}

}  // namespace slamscope::checking
