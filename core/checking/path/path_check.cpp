#include "core/checking/path/path_check.h"

#include <algorithm>

#include "core/checking/allowances.h"
#include "core/checking/path/evidence.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/checking/path/search/audit.h"
#include "core/checking/path/settings.h"
#include "core/checking/path/sufficiency.h"
#include "core/checking/path/units.h"
#include "core/checking/path/wording.h"
#include "core/io/text/table_use.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/parameters/twins.h"

namespace slamscope::checking {
namespace {

class Reporter {
 public:
  Reporter(const PathProblem& problem, Evidence evidence)
      : problem_(problem),
        evidence_(std::move(evidence)),
        hypothesis_(evidence_.found.hypothesis),
        paired_(problem.pairing(hypothesis_).rows),
        allowances_(problem.experiment.parameters) {}

  CheckReport write(const Progress& progress) {
    report_.notes = problem_.estimate.notes;
    compare_rows(progress);
    if (const std::string lack = what_the_file_lacks(problem_, evidence_);
        !lack.empty() && !evidence_.wild_row) {
      say("Cannot tell: " + lack + " Save time, x, y and theta at every step, with six decimals or more.");
    } else {
      rule();
      if (evidence_.proven.rows > 0 && hypothesis_.bug[Bug::sightings_skipped] != SkippedForm::all)
        tell_choices();
    }
    drop_untrusted_figures();
    report_.wants_a_trace = report_.ruling == Ruling::cannot_tell ||
                            (!evidence_.explains_all && report_.ruling != Ruling::correct);
    note_rows_left_out();
    report_.conclude();
    return std::move(report_);
  }

 private:
  void say(std::string sentence) { report_.findings.push_back(std::move(sentence)); }

  [[nodiscard]] std::string at_frame(std::size_t frame) const {
    return "frame " + std::to_string(frame) + " (" + format_number(problem_.log().frames[frame].time, 6) +
           " s)";
  }

  [[nodiscard]] std::size_t frame_of_row(std::size_t row) const {
    const auto found =
        std::find_if(paired_.begin(), paired_.end(), [&](const PairedRow& r) { return r.row >= row; });
    return found == paired_.end() ? paired_.back().frame : found->frame;
  }

  void compare_rows(const Progress& progress) {
    for (const PairedRow& row : paired_) {
      report_.rows.push_back({row.frame, problem_.log().frames[row.frame].time,
                              problem_.their_pose(hypothesis_, row.row), Pose::Constant(std::nan(""))});
    }
    ReplayScorer scorer(problem_, all_rows, progress);
    scorer.replay(evidence_.correct, {all_rows}, [&](std::size_t index, const Replayed& ours) {
      ComparedRow& row = report_.rows[index];
      row.ours = ours.pose;
      row.ours.z() = std::isfinite(row.theirs.z()) ? row.theirs.z() + wrap(ours.pose.z() - row.theirs.z())
                                                   : ours.pose.z();
      if (std::isfinite(row.gap()))
        report_.largest_gap = std::max(row.gap(), report_.largest_gap.value_or(0));
      return true;
    });
    if (const std::size_t held = scorer.rows_held(evidence_.correct, {all_rows}); held < paired_.size()) {
      report_.first_difference = report_.rows[held];
      report_.first_divergent_frame = paired_[held].frame;
    }
  }

  /// A frame or a gap means something only against a filter with the user's own choices and sigmas.
  void drop_untrusted_figures() {
    if (!is_compared_fairly_ && (!report_.first_difference || report_.first_difference->theirs.allFinite())) {
      report_.first_difference.reset();
      report_.first_divergent_frame.reset();
    }
    if (is_compared_fairly_ && report_.ruling != Ruling::cannot_tell) return;
    report_.largest_gap.reset();
    for (ComparedRow& row : report_.rows) row.ours.setConstant(std::nan(""));
  }

  [[nodiscard]] bool has_gross_gap() const {
    return report_.largest_gap > std::max(1e-3, 10 * usual_rounding(problem_, evidence_));
  }

  /// The sentences on the bugs that the course allows, and whether there is no other fault.
  [[nodiscard]] std::pair<std::string, bool> allowed_bugs() const {
    std::pair<std::string, bool> found = {"", hypothesis_.perturbed_stage == Stage::none};
    for (int id = 0; id < Bug::count; ++id) {
      const auto bug = static_cast<Bug::Id>(id);
      if (hypothesis_.bug[bug] == 0) continue;
      if (allowances_.allows(bug, hypothesis_.bug[bug]))
        found.first += " The course allows this: " + describe(bug, hypothesis_.bug[bug]);
      else
        found.second = false;
    }
    return found;
  }

  void rule() {
    const auto [allowed, is_faultless] = allowed_bugs();
    is_compared_fairly_ = evidence_.proven.rows > 0;
    if (evidence_.wild_row) {
      tell_divergence();
    } else if (evidence_.explains_all && is_faultless) {
      report_.ruling = Ruling::correct;
      report_.first_difference.reset();
      report_.first_divergent_frame.reset();
      return say("Your filter is correct: it agrees with ours, within its own rounding, at all " +
                 std::to_string(paired_.size()) + " rows." + allowed);
    } else if (evidence_.found.may_be_chosen && hypothesis_.bug_count() == 1 &&
               hypothesis_.perturbed_stage == Stage::none) {
      say("Cannot tell: your equations are right, but your sigmas differ from the log's in just the way that "
          "a known bug would cause.");
      return tell_bugs(false);
    } else if (!is_faultless && (evidence_.explains_all || hypothesis_.bug_count() > 0)) {
      report_.ruling = Ruling::mistaken;
    } else if (!has_gross_gap()) {
      return say("Cannot tell: your path stays within " + format_number(report_.largest_gap.value_or(0), 2) +
                 " m of a correct filter's, but not within its own rounding. Single precision or a huge "
                 "first variance would do that, and so would a very small bug.");
    } else if (!problem_.uses_ids) {
      say("Cannot tell: without ids, a single different match changes the path. Give your method, "
          "gates and sigmas as parameters, and check again.");
    } else {
      say("Cannot tell: no filter that was tried repeats your path. That may be a bug, or a valid choice "
          "that was not tried, such as a gate.");
    }
    if (is_compared_fairly_ && report_.first_divergent_frame)
      say("Your path leaves a correct filter's at " + at_frame(*report_.first_divergent_frame) + ".");
    tell_bugs(true);
    tell_how_far_they_hold();
    evidence_.explains_all ? tell_place() : tell_guesses();
  }

  void tell_divergence() {
    const std::vector<TrajectoryRow>& rows = problem_.estimate.rows;
    report_.ruling = Ruling::diverges;
    report_.diverges_at = frame_of_row(*evidence_.wild_row);
    std::string text = "Your filter diverges: ";
    if (const Pose& pose = rows[*evidence_.wild_row].pose; pose.allFinite())
      text += "at " + at_frame(*report_.diverges_at) + " it is " +
              format_number((pose - rows[0].pose).head<2>().norm(), 3) + " m from its start";
    const auto broken = std::find_if(rows.begin(), rows.end(),
                                     [](const TrajectoryRow& row) { return !row.pose.allFinite(); });
    if (broken != rows.end())
      text += (text.ends_with(' ') ? "at " : ", and at ") + at_frame(frame_of_row(broken - rows.begin())) +
              " its pose is not a number";
    say(text + ".");
    if (!evidence_.explains_all || !hypothesis_.is_correct() || *evidence_.wild_row == 0) return;
    say(std::string("Up to there it is a correct filter, so look ") +
        (rows[*evidence_.wild_row].pose.allFinite()
             ? "at its sigmas, its start and which readings it uses."
             : "for a division by zero, a singular S or a missing reading in that frame."));
  }

  void tell_bugs(bool blames) {
    for (int id = 0; id < Bug::count; ++id) {
      const auto bug = static_cast<Bug::Id>(id);
      const int form = hypothesis_.bug[bug];
      if (form == 0 || allowances_.allows(bug, form)) continue;
      if (bug == Bug::sightings_skipped && form == SkippedForm::all) {  // which many a bug leads to
        say("Your path is the odometry's alone: no sighting ever changes the pose. Check the gain, and that "
            "the update is stored.");
        set_place(Stage::gain);
        continue;
      }
      const std::string name(name_of(bug));
      say((blames ? "Mistake " : "It would be ") + name + ": " + describe(bug, form));
      if (misreads_sigmas(bug, form))
        report_.notes.push_back(
            "A filter with " + name +
            " gives the same path as a correct one with other sigmas; if you chose those, it is no mistake.");
      if (blames) blame(bug, form);
    }
  }

  void tell_how_far_they_hold() {
    if (hypothesis_.bug_count() > 0 && !evidence_.explains_all && evidence_.proven.rows < paired_.size())
      say("That repeats your path up to " + at_frame(paired_[evidence_.proven.rows].frame) +
          ", and no further.");
  }

  /// What comes close to the path without repeating it is never blamed.
  void tell_guesses() {
    std::vector<std::string> sentences;
    for (int id = 0; id < Bug::count; ++id) {
      const auto bug = static_cast<Bug::Id>(id);
      const int form = evidence_.likely_bugs[bug];
      if (form == 0 || allowances_.allows(bug, form)) continue;
      report_.guesses.emplace_back(name_of(bug));
      sentences.push_back(describe(bug, form));
    }
    if (evidence_.place != Stage::none) {
      std::vector places = {evidence_.place};
      // The audit sees only that P is right and x is not.
      if (evidence_.is_audited && evidence_.place == Stage::innovation) places.push_back(Stage::predict_mean);
      std::vector<std::string> words;
      for (const Stage place : places) {
        report_.guesses.emplace_back(info_of(place).name);
        words.emplace_back(info_of(place).words);
      }
      sentences.push_back("Look at " + join(words, " or ") + ".");
      if (evidence_.is_audited) sentences.emplace_back(grounds_for(evidence_.place));
    }
    if (!sentences.empty()) say("Only a guess, as it does not repeat your path: " + join(sentences, " "));
  }

  void blame(Bug::Id bug, int form) {
    if (report_.mistakes.empty()) set_place(stage_of(bug, form));
    report_.mistakes.emplace_back(name_of(bug));
    if (!report_.likely_mistake && is_a_setting(bug, form)) report_.likely_mistake = name_of(bug);
  }

  void set_place(Stage place) {
    report_.place = info_of(place).name;
    report_.gap_opens_in = place <= Stage::predict_covariance ? Phase::predict : Phase::update;
  }

  void tell_place() {
    if (evidence_.place == Stage::none) return;
    const StageInfo info = info_of(evidence_.place);
    const std::string looks = describe_perturbations(hypothesis_);
    set_place(evidence_.place);
    say(std::string(report_.mistakes.empty() ? "The fault" : "Another fault") +
        " is none of the known mistakes, and lies in " + std::string(info.words) +
        (looks.empty() ? "" : ": it looks like " + looks) + ". " + std::string(info.advice));
  }

  void tell_choices() {
    const ChoiceWords words = describe_choices(evidence_.found, problem_);
    report_.choices = words.all;
    if (!words.all.empty())
      say((!evidence_.explains_all    ? "Judging by the rows before that, it probably "
           : hypothesis_.is_correct() ? "It "
                                      : "Apart from that, it ") +
          in_a_list(words.all) + ".");
    Assignments& settings = report_.reproduced_by = settings_of(hypothesis_, problem_);
    if (problem_.experiment.traits.simulated) keep_the_simulated_log(settings);
    std::vector<std::string>& notes = report_.notes;
    if (words.has_own_sigmas) {
      notes.push_back(
          std::string(evidence_.found.scale_is_guessed
                          ? "A path gives only the ratios of the sigmas, so their common scale is a guess. "
                          : "") +
          "If these are not the sigmas that you meant, look for σ in place of σ², a missing dt² or degrees.");
    }
    if (evidence_.found.covariance_differs)
      notes.emplace_back(
          "Your covariance columns are not those of the filter that gives your path: check what is saved "
          "there.");
    const int unset_bugs = hypothesis_.bug_count() - (settings.contains(key::filter::mistake) ? 1 : 0);
    if (!settings.empty() &&
        (words.lacks_settings || unset_bugs > 0 || hypothesis_.perturbed_stage != Stage::none))
      notes.emplace_back(
          "Slamscope's parameters cannot express all of this, so they only come close to your path.");
    if (!problem_.replicable && report_.ruling != Ruling::correct)
      notes.emplace_back(
          "With these sensors and parameters, only the choices and mistakes that Slamscope itself can run "
          "were tried.");
  }

  /// The simulator follows the filter's noise and start, so those must not move it.
  void keep_the_simulated_log(Assignments& settings) const {
    std::erase_if(settings, [](const auto& setting) { return setting.first.starts_with("start."); });
    const auto is_set = [&](const table::Twin& twin) { return settings.contains(twin.assumed); };
    if (std::any_of(table::twins().begin(), table::twins().end(), is_set))
      settings = overlay(table::unlink(problem_.experiment.parameters, table::noise_link), settings);
  }

  void note_rows_left_out() {
    const std::size_t frames = problem_.log().frames.size();
    if (const std::size_t unused = problem_.estimate.rows.size() - paired_.size(); unused > 0)
      report_.notes.push_back("Not compared: " + counted(unused, "row") +
                              " at no frame of the log, or followed by another for the same frame.");
    if (paired_.size() + 1 < frames)
      report_.notes.push_back("The log has " + std::to_string(frames) +
                              " frames; those without a row were not compared.");
  }

  const PathProblem& problem_;
  Evidence evidence_;
  const FilterHypothesis& hypothesis_;
  const std::vector<PairedRow>& paired_;
  Allowances allowances_;
  bool is_compared_fairly_ = false;  ///< the choices and sigmas of the first rows are known
  CheckReport report_;
};

}  // namespace

CheckReport check_filter(const Experiment& experiment, const EstimateTable& estimate,
                         const Progress& progress) {
  const PathProblem problem(experiment, estimate, progress.part(0, 0));
  if (const double per_metre = units_per_metre(problem); per_metre != 1) {
    EstimateTable scaled = in_metres(estimate, per_metre);
    scaled.notes.push_back(std::string("By the length of its steps, the path is taken to be in ") +
                           (per_metre == 100 ? "centimetres." : "millimetres."));
    return check_filter(experiment, scaled, progress);
  }
  return Reporter(problem, gather_evidence(problem, progress)).write(progress.part(1, 1));
}

}  // namespace slamscope::checking
