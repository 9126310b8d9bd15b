#include "core/checking/stages/update_check.h"

#include "core/checking/stages/given_values.h"
#include "core/checking/stages/motion_noise.h"
#include "core/math/angle.h"
#include "core/parameters/text.h"

namespace slamscope::checking::stages {
namespace {

constexpr const char* hidden_by_the_gain =
    "it cannot be told apart from the gain; fix that first, or record the innovation";

bool changes_nothing(const Recording& recording, std::size_t record) {
  const traces::Record& now = recording.record(record);
  const traces::Record& earlier = recording.record(record - 1);
  return now.size() == earlier.size() && now.x() == earlier.x() && now.P() == earlier.P();
}

/// Whether the frame has a GPS fix or a compass reading, which the update may have used instead.
bool has_other_readings(const Recording& recording, std::size_t record) {
  const TraceStep& step = recording.step(record);
  const auto first = recording.log().log().frames.begin();
  return std::any_of(first + static_cast<std::ptrdiff_t>(step.first_frame),
                     first + static_cast<std::ptrdiff_t>(step.end_frame),
                     [](const Frame& frame) { return frame.gps || frame.compass; });
}

}  // namespace

struct UpdateCheck::Pass {
  KalmanUpdate update;
  Transition transition = {};
  Comparison comparison = {};
  std::vector<std::size_t> unsure = {};  ///< records that differ, and whose matches are a guess
  std::vector<InnovationSize> sizes = {};
  int fruitless_searches = 0;
};

UpdateCheck::UpdateCheck(const Recording& recording, const LandmarkSlots& slots)
    : recording_(recording), slots_(slots), finder_(recording, slots), guesses_(finder_.first_guesses()) {
  const std::vector<std::size_t> all = recording.records_of(traces::Call::updated);
  std::ranges::copy_if(all, std::back_inserter(updates_),
                       [&](std::size_t i) { return !changes_nothing(recording, i); });
  if (updates_.empty()) updates_ = all;
  for (std::size_t i = 0; i < all.size() && updates_.size() < all.size(); ++i) {
    if (changes_nothing(recording, all[i])) guesses_[all[i]] = {};
  }
  first_fit_ = UpdateFitter(recording).fit_choices(load(updates_, 16, true));
  right_ = theirs_ = first_fit_.model;
  knows_noise_ = first_fit_.covariance.holds();
}

bool UpdateCheck::load(std::size_t record, Transition& transition) const {
  recording_.load(record, transition);
  const int size = transition.before.size();
  if (transition.after.size() > size) {
    transition.after.x.conservativeResize(size);
    transition.after.P.conservativeResize(size, size);
  }
  return transition.after.size() == size && transition.before.is_finite();
}

UpdateSamples UpdateCheck::load(const std::vector<std::size_t>& records, std::size_t count,
                                bool rematches) const {
  // Surest first: those whose matches are known, with one sighting or with several, before the filter got
  // lost.
  std::array<std::vector<std::size_t>, 3> groups;
  for (const std::size_t record : records) {
    const auto& [matches, is_sure] = guesses_[record];
    const auto variances = recording_.record(record - 1).P().diagonal().head<3>().array();
    const bool is_plain =
        is_sure && std::ranges::none_of(matches, &Match::is_fresh) && slots_.births_in(record).empty();
    if (!matches.empty() && (variances.abs() < 1e10).all() &&
        (is_sure || !has_other_readings(recording_, record)))
      groups[!is_plain ? 2 : matches.size() == 1 ? 0 : 1].push_back(record);
  }
  const KalmanUpdate update(recording_);
  UpdateSamples samples;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    const std::size_t later = group == 0   ? groups[1].size() + groups[2].size()
                              : group == 1 ? groups[2].size() / 20
                                           : 0;
    const std::size_t room = count - samples.size();
    for (const std::size_t record : sample_of(groups[group], room - std::min(room / 2, later))) {
      UpdateSample sample{{}, guesses_[record].matches};
      if (!load(record, sample.transition) || !sample.transition.after.is_finite()) continue;
      const auto misfit_of = [&](const Matches& matches) {
        double misfit = 1;
        (void)update.read_weights(sample.transition, matches, {}, false, misfit);
        return misfit;
      };
      constexpr double exact = 1e-6;
      constexpr double near = 0.02;
      if (double least = rematches && !guesses_[record].is_sure ? misfit_of(sample.matches) : 0;
          least > exact) {
        least = std::min(near, least / 3);
        for (const Matches& other : finder_.alternatives(sample.transition, sample.matches)) {
          if (const double misfit = misfit_of(other); misfit < least && least > exact) {
            least = misfit;
            sample.matches = other;
          }
        }
      }
      samples.push_back(std::move(sample));
    }
  }
  return samples;
}

void UpdateCheck::run(const Progress& progress) {
  judge(progress.part(0, 0.4));
  std::vector<std::size_t> differing;
  std::vector<std::size_t> agreeing;
  for (const std::size_t record : updates_) {
    const Verdict worst = std::max(gain_.verdicts[record], innovation_.verdicts[record]);
    if (worst != Verdict::none) (worst == Verdict::right ? agreeing : differing).push_back(record);
  }
  if (!differing.empty()) {
    // A filter that is lost tells little, so the early records count most.
    differing.resize(std::min<std::size_t>(differing.size(), 150));
    UpdateSamples samples = load(differing, 10, true);
    for (UpdateSample& sample : load(agreeing, 4, false)) samples.push_back(std::move(sample));
    explain(samples);
    judge(progress.part(0.6, 0.8));
    if (theirs_.gain.slip != nullptr && theirs_.innovation.slip == nullptr && explain_the_rest())
      judge(progress.part(0.8, 1));
  }
  tell_choices();
}

void UpdateCheck::explain(const UpdateSamples& samples) {
  UpdateFitter fitter(recording_);
  const UpdateFit fit = fitter.fit_slips(samples);
  const bool has_slip = fit.model.gain.slip != nullptr || fit.model.innovation.slip != nullptr;
  if (fit.covariance.holds() || has_slip || !knows_noise_) right_ = theirs_ = fit.model;
  const bool is_frozen = theirs_.algebra() == UpdateSlip::Algebra::frozen_p;
  knows_noise_ = is_frozen ? fit.holds() && !changes_nothing(recording_, updates_.front())
                           : knows_noise_ || fit.covariance.holds() || has_slip || fit.covariance.right() > 3;
  if (!knows_noise_ && is_frozen) right_.noise = theirs_.noise = UpdateModel::Noise::stated;
  if (!knows_noise_ && !is_frozen) {
    if (const UpdateFit by_mean = fitter.fit_to_mean({}, samples); by_mean.mean.holds()) {
      mean_model_ = right_ = theirs_ = by_mean.model;
      knows_noise_ = true;
    }
  }
  if (!knows_noise_ && !(fit.covariance.misfit() < 8) && !is_frozen)
    right_ = theirs_ = {.mode = theirs_.mode, .noise = UpdateModel::Noise::stated};
  note_slips();
}

/// A wrong gain shows in every update, so the first sample may lack the few in which the innovation is wrong.
bool UpdateCheck::explain_the_rest() {
  std::vector<std::size_t> rest = innovation_.records(Verdict::wrong);
  if (rest.empty()) rest = innovation_.records(Verdict::unexplained);
  if (rest.empty() || !knows_noise_) return false;
  UpdateSamples samples = load(rest, 8, false);
  for (UpdateSample& sample : load(innovation_.records(Verdict::right), 4, false))
    samples.push_back(std::move(sample));
  UpdateFitter fitter(recording_);
  const UpdateFit fit = fitter.fit_innovation_slip(fitter.scored(theirs_, samples), samples);
  if (!fit.holds() || fit.model.innovation.slip == nullptr) return false;
  right_ = theirs_ = fit.model;
  note_slips();
  return true;
}

void UpdateCheck::note_slips() {
  for (const auto& [which, result] :
       {std::pair(&UpdateModel::gain, &gain_), {&UpdateModel::innovation, &innovation_}}) {
    const UpdateModel::Slipped& slipped = theirs_.*which;
    if (slipped.slip == nullptr) continue;
    result->slip = slipped.slip->about.with_numbers(Vector3::Constant(slipped.number));
    if (!slipped.slip->about.is_allowed(recording_.log().allowances)) right_.*which = {};
  }
}

UpdateModel UpdateCheck::judge_of(Stage stage) const {
  UpdateModel model = stage == Stage::gain ? right_ : theirs_;
  model.gain = (stage == Stage::gain ? right_ : theirs_).gain;
  model.innovation = (stage == Stage::gain ? theirs_ : right_).innovation;
  return model;
}

void UpdateCheck::blame_noise(const Vector3& meant, const Slip& slip) {
  right_.variances = meant;
  if (!gain_.slip) gain_.slip = slip;
  judge({});
}

void UpdateCheck::judge(const Progress& progress) {
  for (StageResult* result : {&gain_, &innovation_, &fresh_}) {
    result->verdicts.assign(recording_.size(), Verdict::none);
    result->doubt.clear();
  }
  Pass pass{KalmanUpdate(recording_)};
  for (std::size_t i = 0; i < updates_.size(); ++i) {
    if (i % 256 == 0) progress.report(static_cast<double>(i) / static_cast<double>(updates_.size()));
    judge_record(pass, updates_[i]);
  }
  settle_doubts(pass);
}

/// Looks for the matches with which the user's model repeats P, or better also x.
bool UpdateCheck::rematch(Pass& pass) {
  constexpr int patience = 30;
  MatchGuess& guess = guesses_[pass.transition.record];
  if (pass.fruitless_searches > patience) return false;
  const bool has_right_landmarks = !guess.matches.empty() && !pass.comparison.covariance.is_wrong();
  const auto is_by_id = [&](const Match& match) {
    return match.reading->sighting.id == (match.known != nullptr ? match.known->id : slots_.id_of(match.row));
  };
  std::optional<Matches> found;
  for (Matches& other : finder_.alternatives(pass.transition, guess.matches)) {
    // Where the ids are given, another landmark is a slip and not a match.
    if (guess.is_sure && recording_.timeline().id_offset && !std::ranges::all_of(other, is_by_id)) continue;
    if (!pass.update.compare(pass.transition, other, theirs_, pass.comparison)) continue;
    const bool is_frozen = theirs_.algebra() == UpdateSlip::Algebra::frozen_p || mean_model_;
    const bool repeats_p = !is_frozen && !pass.comparison.covariance.is_wrong();
    const bool repeats_x = !pass.comparison.mean.is_wrong();
    if (repeats_x || (repeats_p && !found && !has_right_landmarks)) found = std::move(other);
    if (repeats_x) break;
  }
  pass.fruitless_searches = found ? 0 : pass.fruitless_searches + 1;
  if (found) guess.matches = *found;
  return found.has_value();
}

void UpdateCheck::judge_record(Pass& pass, std::size_t record) {
  Transition& transition = pass.transition;
  Comparison& comparison = pass.comparison;
  const MatchGuess& guess = guesses_[record];
  if (!load(record, transition)) return;
  const auto compare = [&](const UpdateModel& model) {
    return pass.update.compare(transition, guess.matches, model, comparison);
  };
  const auto differs = [&] { return comparison.covariance.is_wrong() || comparison.mean.is_wrong(); };
  if (!compare(theirs_) && !guess.matches.empty()) return;
  if (guess.matches.empty() || differs()) {
    rematch(pass);
    if (guess.matches.empty() && !has_other_readings(recording_, record) &&
        slots_.births_in(record).empty()) {
      gain_.verdicts[record] = innovation_.verdicts[record] = Verdict::unexplained;
      gain_.doubt = innovation_.doubt = recording_.maps() || !recording_.log().log().landmarks.empty()
                                            ? "no sighting of the log fits its step; record t, landmarks or z"
                                            : "the log has no map to localize on; attach one (import.map)";
    }
    if (!compare(theirs_)) return;
  }
  const bool repeats_p = !comparison.covariance.is_wrong();
  const bool repeats_both = !differs();
  if (!repeats_both && !guess.is_sure && has_other_readings(recording_, record)) return;
  if (!repeats_p &&
      (comparison.is_due_to_asymmetry(transition.before, transition.after, pass.update.condition()) ||
       recording_.record(record).size() > recording_.record(record - 1).size()))
    return;
  const auto verdict_of = [](const Mismatch& mismatch) {
    return mismatch.is_wrong() ? Verdict::wrong : Verdict::right;
  };
  gain_.verdicts[record] = verdict_of(comparison.covariance);
  innovation_.verdicts[record] = verdict_of(comparison.mean);
  if (!repeats_p && comparison.mean.is_wrong()) separate_stages(pass);
  if (theirs_.algebra() == UpdateSlip::Algebra::frozen_p && !repeats_both) {
    innovation_.verdicts[record] = Verdict::unexplained;  // P shows nothing of H
    innovation_.doubt = hidden_by_the_gain;
  }
  if (!repeats_both && !guess.is_sure && (!repeats_p || !slots_.goes_by_ids())) pass.unsure.push_back(record);

  const bool gain_slips = theirs_.gain.slip != right_.gain.slip || theirs_.variances != right_.variances;
  if (gain_slips && repeats_p && compare(judge_of(Stage::gain)))
    gain_.verdicts[record] = verdict_of(comparison.covariance);
  if (theirs_.innovation.slip != right_.innovation.slip && repeats_p && compare(judge_of(Stage::innovation)))
    innovation_.verdicts[record] = verdict_of(comparison.mean);
  if (std::ranges::any_of(guess.matches, &Match::is_fresh))
    fresh_.verdicts[record] = repeats_both ? Verdict::right : Verdict::unexplained;
}

/// Both x and P differ. A wrong gain spoils x, and in a sequence of sightings a wrong innovation spoils P.
void UpdateCheck::separate_stages(Pass& pass) {
  const Transition& transition = pass.transition;
  const std::size_t record = transition.record;
  const Matches& matches = guesses_[record].matches;
  const double p_error = pass.comparison.covariance.ratio;
  const double x_error = pass.comparison.mean.ratio;
  Verdict& innovation = innovation_.verdicts[record] = Verdict::unexplained;
  innovation_.doubt = hidden_by_the_gain;

  UpdateModel batch = theirs_;
  batch.mode = UpdateModel::Mode::batch;
  Comparison& comparison = pass.comparison;
  if (!pass.update.compare(transition, matches, batch, comparison)) return;
  const std::vector<LinearMatch> lines = pass.update.lines();
  const bool is_known_batch = theirs_.mode == UpdateModel::Mode::batch && first_fit_.covariance.holds() &&
                              theirs_.gain.slip == nullptr &&
                              std::ranges::none_of(matches, &Match::is_fresh) && knows_noise_;
  if ((matches.size() > 1 && !is_known_batch) || std::ranges::any_of(matches, &Match::is_fresh)) {
    // How much P depends on where H is taken, between their state before the update and after it.
    Gaussian moved{transition.after.x, transition.before.P};
    Matches placed = matches;
    for (Match& match : placed) match.is_fresh = false;
    pass.update.apply(transition, placed, batch, moved);
    comparison.compare_with(moved, recording_.layout());
    constexpr double margin = 10;
    if (!(p_error > margin * comparison.covariance.ratio)) {
      gain_.verdicts[record] = Verdict::unexplained;
      gain_.doubt = innovation_.doubt =
          "the innovation and the gain cannot be told apart; record the update after each sighting";
      if (knows_noise_ && x_error > margin * p_error) innovation = Verdict::wrong;
    }
  }
  const bool takes_all_at_once = matches.size() == 1;
  const auto given =
      takes_all_at_once ? given_innovation(recording_, record, matches[0].place) : std::nullopt;
  if (given && theirs_.only_row < 0) {
    const Vector3 swapped(given->y(), given->x(), given->z());
    const double gap =
        std::min((*given - lines[0].innovation).norm(), (swapped - lines[0].innovation).norm());
    innovation = gap < 1e-5 + 1e3 * recording_.rounding() ? Verdict::right : Verdict::wrong;
  } else if (constexpr std::size_t enough = 400; pass.sizes.size() < enough && guesses_[record].is_sure) {
    if (const auto size = measure_innovation(recording_, transition, matches, lines))
      pass.sizes.push_back(*size);
  }
}

void UpdateCheck::settle_doubts(Pass& pass) {
  if (theirs_.innovation.slip == nullptr) {
    for (const std::size_t record : records_of_wrong_size(pass.sizes, recording_.log().reading_size))
      innovation_.verdicts[record] = Verdict::wrong;
  }
  const auto doubt = [](StageResult& result, std::size_t record, const char* why) {
    if (result.verdicts[record] != Verdict::wrong) return;
    result.verdicts[record] = Verdict::unexplained;
    result.doubt = why;
  };
  // A few updates may have taken other sightings than any that were tried. Most cannot have.
  const std::size_t tested = recording_.size() - gain_.count(Verdict::none);
  for (std::size_t i = 0; 2 * pass.unsure.size() < tested && i < pass.unsure.size(); ++i) {
    for (StageResult* result : {&gain_, &innovation_}) {
      if (!result->slip)
        doubt(*result, pass.unsure[i], "the sightings that it used are not known; record landmarks, or z");
    }
  }
  for (const std::size_t record : updates_) {
    if (!recording_.log().experiment.traits.has_scans || recording_.has_own_readings(record)) continue;
    const char* const why = "this log has scans, and your detector may differ from Slamscope's; record z";
    if (!innovation_.slip) doubt(innovation_, record, why);
    if (!gain_.slip) doubt(gain_, record, why);
  }
  // Where only the updates that also place a landmark differ, the placing is at fault.
  const auto is_fresh = [&](std::size_t record) { return fresh_.verdicts[record] != Verdict::none; };
  const auto fails_only_if_fresh = [&](const StageResult& result) {
    return result.count(Verdict::right) > 0 &&
           std::ranges::all_of(result.records(Verdict::wrong), is_fresh) &&
           std::ranges::all_of(result.records(Verdict::unexplained), is_fresh);
  };
  fresh_.doubt =
      "its position is set within an update that differs; call the recorder's \"added\" before that";
  if (!fails_only_if_fresh(gain_) || !fails_only_if_fresh(innovation_)) return;
  for (const std::size_t record : fresh_.records(Verdict::unexplained)) {
    fresh_.verdicts[record] = Verdict::wrong;
    gain_.verdicts[record] = innovation_.verdicts[record] = Verdict::none;
  }
}

void UpdateCheck::tell_choices() {
  using Model = UpdateModel;
  if (!knows_noise_) return;
  const LogData& log = recording_.log();
  std::vector<std::string>& choices = gain_.choices;
  const bool takes_several =
      std::ranges::any_of(guesses_, [](const MatchGuess& g) { return g.matches.size() > 1; });
  if (theirs_.mode == Model::Mode::scalar)
    choices.emplace_back("updates with one number at a time");
  else if (takes_several && theirs_.mode == Model::Mode::batch)
    choices.emplace_back("updates in a batch");
  else
    choices.emplace_back("updates sighting by sighting");
  constexpr std::array orders = {"", "takes sightings in reverse order", "takes the nearest sighting first",
                                 "takes sightings in order of id"};
  if (theirs_.order != Model::Order::given)
    choices.emplace_back(orders[static_cast<std::size_t>(theirs_.order)]);
  std::vector<Quantity> names = log.reading_names;
  Eigen::VectorXd variances = theirs_.variances.head(log.reading_size);
  if (theirs_.is_cartesian) names = {{"ahead", "m"}, {"left", "m"}};
  if (theirs_.only_row >= 0) {
    names = {Quantity(names[theirs_.only_row])};
    variances = theirs_.variances.segment(theirs_.only_row, 1);
    choices.push_back("uses only the " + names[0].name);
  }
  constexpr std::array noises = {"", "uses the sensor noise that it records",
                                 "takes the sensor noise from the log", "takes the sensor noise from the log",
                                 "gives each sighting its own noise"};
  choices.push_back(theirs_.noise == Model::Noise::constant
                        ? "has the sensor noise " + describe_sigmas(names, variances)
                        : noises[static_cast<std::size_t>(theirs_.noise)]);
}

}  // namespace slamscope::checking::stages
