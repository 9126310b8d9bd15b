#include "core/checking/stages/predict_mean.h"

#include "core/checking/stages/robust_fit.h"
#include "core/math/pose.h"

namespace slamscope::checking::stages {

struct MeanSlip {
  Slip about;
  /// Changes what goes into the motion model.
  std::function<void(Control&, const TraceStep&, const Vector3& numbers)> on_control = nullptr;
  /// Changes what comes out of it.
  std::function<void(MotionStep&, const Vector3& numbers)> on_step = nullptr;
  std::optional<Integration> integration = std::nullopt;
  double first_guess = 1;

  [[nodiscard]] int number_count() const { return static_cast<int>(std::ranges::count(about.words, '#')); }
};

namespace {

/// Turns the step as if the heading were this.
void step_along(MotionStep& step, double heading) {
  step.change = turned_by(heading - step.heading) * step.change;
}

const std::vector<MeanSlip>& mean_slips() {
  const auto of_step = [](Slip about, auto change) { return MeanSlip{std::move(about), nullptr, change}; };
  const auto plain = [&](const char* words, auto change) { return of_step({"", words}, change); };
  static const std::vector<MeanSlip> slips = {
      plain("Predict does not move the pose.", [](MotionStep& s, auto) { s.change.setZero(); }),
      {.about = {std::string(turn_before_move), "The step goes along the heading after the turn."},
       .integration = Integration::turn_first},
      {Slip::of(Bug::motion_lost),
       [](Control& u, const TraceStep& step, auto) { u.share = step.last_share; }},
      {{"", "The velocities are not multiplied by dt."},
       [](Control& u, const auto&, auto) { u.duration = 1 / u.share; }},
      of_step(Slip::of(Bug::degrees_for_radians, DegreesForm::turn_shrunk),
              [](MotionStep& s, auto) { s.change.z() = radians(s.change.z()); }),
      of_step(Slip::of(Bug::degrees_for_radians, DegreesForm::turn_grown),
              [](MotionStep& s, auto) { s.change.z() = degrees(s.change.z()); }),
      of_step(Slip::of(Bug::degrees_for_radians, DegreesForm::heading_shrunk),
              [](MotionStep& s, auto) { step_along(s, radians(s.heading)); }),
      plain("The step in x has the wrong sign.", [](MotionStep& s, auto) { s.change.x() *= -1; }),
      plain("The step in y has the wrong sign.", [](MotionStep& s, auto) { s.change.y() *= -1; }),
      plain("The turn has the wrong sign.", [](MotionStep& s, auto) { s.change.z() *= -1; }),
      plain("The step has sin and cos swapped.",
            [](MotionStep& s, auto) { std::swap(s.change.x(), s.change.y()); }),
      plain("The step in y has cos for sin.", [](MotionStep& s, auto) { s.change.y() = s.change.x(); }),
      plain("The step is not turned by the heading.", [](MotionStep& s, auto) { step_along(s, 0); }),
      plain("The distance is # times the log's.",
            [](MotionStep& s, const Vector3& n) { s.change.head<2>() *= n[0]; }),
      plain("The turn is # times the log's.", [](MotionStep& s, const Vector3& n) { s.change.z() *= n[0]; }),
      {{"", "Each step uses a dt of # s."},
       [](Control& u, const auto&, const Vector3& n) { u.duration = n[0] / u.share; }},
      {{"", "The two controls are # and # times the log's."},
       [](Control& u, const auto&, const Vector3& n) { u.value.head<2>().array() *= n.head<2>().array(); }},
      {.about = {"", "# and # are added to the two controls. Their noise belongs in P, and not in x."},
       .on_control = [](Control& u, const auto&, const Vector3& n) { u.value.head<2>() += n.head<2>(); },
       .first_guess = 0},
  };
  return slips;
}

/// The relative error of a dt that is the difference of two stamps.
double clock_slack(const Recording& recording, const TraceStep& step) {
  if (!recording.log().has_rates || !step.control) return 0;
  const Log& log = recording.log().log();
  const double time = std::abs(static_cast<double>(log.time_origin)) + std::abs(log.frames.back().time);
  const double resolution = recording.layout().is_single_precision && log.time_origin == 0 ? 2.4e-7 : 1e-15;
  return resolution * time / (step.control->duration * step.control->share);
}

}  // namespace

MotionStep MeanModel::step(const Recording& recording, std::size_t record, double heading) const {
  const TraceStep& traced = recording.step(record);
  Control control = traced.control.value_or(Control());
  if (slip != nullptr && slip->on_control) slip->on_control(control, traced, numbers);
  MotionStep step = motion_step(recording.log(), control, heading,
                                slip != nullptr ? slip->integration.value_or(integration) : integration);
  if (slip != nullptr && slip->on_step) slip->on_step(step, numbers);
  return step;
}

PredictMean::PredictMean(const Recording& recording) : recording_(recording) {
  std::vector<Transition> sample;
  for (const std::size_t record : sample_of(recording.records_of(traces::Call::predicted), 90)) {
    if (Transition transition = recording.transition(record); can_test(transition))
      sample.push_back(std::move(transition));
  }
  choose_integration(sample);
  judge();
  if (result_.count(Verdict::wrong) > 0) {
    find_slip();
    judge();
  }
  if (right_.integration != fair_integrations(recording.log()).front())
    result_.choices.emplace_back(right_.integration == Integration::euler ? "takes Euler steps"
                                 : right_.integration == Integration::arc
                                     ? "follows the exact arc"
                                     : "steps along the midpoint's heading");
}

bool PredictMean::can_test(const Transition& transition) const {
  constexpr double farthest = 1e9;  // [m, rad]; beyond it a step is lost in the rounding
  const TraceStep& step = recording_.step(transition.record);
  if (!step.control || transition.before.size() != transition.after.size() ||
      !(transition.before.x.array().abs() < farthest).all())
    return false;
  // An arc's formula divides by the turn, so programs take some other step where that is small.
  constexpr double least_turn = 2e-3;
  if (right_.integration != Integration::arc) return true;
  const Vector3 change = right_.step(recording_, transition.record, 0).change;
  return change.isZero(0) || std::abs(change.z()) > least_turn;
}

void PredictMean::compare(const Transition& transition, const MeanModel& model,
                          Comparison& comparison) const {
  const Gaussian& before = transition.before;
  const Vector3 change = model.step(recording_, transition.record, before.x[2]).change;
  comparison.right.x = before.x;
  comparison.right.x.head<3>() += change;
  comparison.right.P = transition.after.P;
  Tolerance& tolerance = comparison.tolerance;
  tolerance.measure(before, transition.after);
  tolerance.relative = relative_tolerance + 2 * clock_slack(recording_, recording_.step(transition.record));
  tolerance.rounding = recording_.rounding();
  tolerance.mean = tolerance.rounding * (before.x.array().abs() + pi) + 1e-12;
  tolerance.mean.head<2>().array() += (tolerance.relative + tolerance.mean[2]) * change.head<2>().norm();
  tolerance.mean[2] += tolerance.relative * std::abs(change.z());
  comparison.compare_with(transition.after, recording_.layout());
}

Score PredictMean::score(const MeanModel& model, const std::vector<Transition>& sample) const {
  Score score;
  Comparison comparison;
  for (const Transition& transition : sample) {
    compare(transition, model, comparison);
    score.add(comparison.mean);
  }
  return score;
}

void PredictMean::choose_integration(const std::vector<Transition>& sample) {
  right_ = theirs_ = {fair_integrations(recording_.log()).front()};
  double least = std::numeric_limits<double>::infinity();
  for (const Integration integration : fair_integrations(recording_.log())) {
    const Score result = score({integration}, sample);
    if (result.holds()) plausible_.push_back({integration});
    if (result.right() > 0 && result.misfit() < least) {
      least = result.misfit();
      right_ = theirs_ = {integration};
    }
  }
  if (plausible_.empty()) plausible_ = {right_};
}

void PredictMean::judge() {
  result_.verdicts.assign(recording_.size(), Verdict::none);
  result_.doubt = "the trace has no update, so each change after a sighting looks like a part of predict";
  const bool lacks_updates = recording_.records_of(traces::Call::updated).empty();
  Transition transition;
  Comparison comparison;
  std::size_t moving = 0;
  std::size_t like_the_log = 0;
  for (const std::size_t record : recording_.records_of(traces::Call::predicted)) {
    recording_.load(record, transition);
    if (!can_test(transition)) continue;
    compare(transition, right_, comparison);
    const Vector3 right = comparison.right.pose() - transition.before.pose();
    const Vector3 theirs = transition.after.pose() - transition.before.pose();
    if (comparison.mean.is_wrong()) {
      const bool follows_sightings = lacks_updates && !recording_.readings(record - 1).empty();
      result_.verdicts[record] = follows_sightings ? Verdict::unexplained : Verdict::wrong;
    } else if (!right.isZero(0)) {
      result_.verdicts[record] = Verdict::right;
    }
    moving += right.isZero(0) ? 0 : 1;
    like_the_log +=
        std::abs(wrap(theirs.z() - right.z())) < 1e-3 * std::abs(wrap(right.z())) ||
        std::abs(theirs.head<2>().norm() - right.head<2>().norm()) < 1e-3 * right.head<2>().norm();
  }
  fits_the_log_ = 2 * like_the_log >= moving || result_.slip;
}

void PredictMean::find_slip() {
  std::vector<Transition> sample;
  for (const Verdict verdict : {Verdict::wrong, Verdict::right}) {
    for (const std::size_t record : sample_of(result_.records(verdict), 12))
      sample.push_back(recording_.transition(record));
  }
  const std::vector<Integration> integrations = fair_integrations(recording_.log());
  plausible_.clear();
  for (const Integration integration : integrations) plausible_.push_back({integration});
  Comparison comparison;
  for (const MeanSlip& slip : mean_slips()) {
    for (const Integration integration : integrations) {
      MeanModel model{integration, &slip, Vector3::Constant(slip.first_guess)};
      const int count = slip.number_count();
      model.numbers.head(count) = fit_nonlinear(
          model.numbers.head(count), sample.size(), [&](const Eigen::VectorXd& numbers, std::size_t k) {
            MeanModel trial = model;
            trial.numbers.head(count) = numbers;
            compare(sample[k], trial, comparison);
            return Eigen::VectorXd(1e8 * (comparison.right.pose() - sample[k].after.pose()));
          });
      if (!score(model, sample).holds()) continue;
      theirs_ = model;
      plausible_.insert(plausible_.begin(), model);
      result_.slip = slip.about.with_numbers(model.numbers);
      right_ = slip.about.is_allowed(recording_.log().allowances) ? model : MeanModel{integration};
      return;
    }
  }
}

}  // namespace slamscope::checking::stages
