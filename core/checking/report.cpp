#include "core/checking/report.h"

#include <algorithm>

#include "core/checking/audit.h"
#include "core/checking/bugs.h"
#include "core/checking/inquiry.h"
#include "core/checking/knobs.h"
#include "core/checking/settings.h"
#include "core/checking/sufficiency.h"
#include "core/checking/wording.h"
#include "core/io/text/table_use.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/parameters/twins.h"

namespace slamscope::checking {
namespace {

class Reporter {
 public:
  Reporter(const Subject& subject, Evidence evidence)
      : subject_(subject),
        evidence_(std::move(evidence)),
        theory_(evidence_.found.theory),
        paired_(subject.pairing(theory_).rows) {}

  CheckReport write(const Progress& progress) {
    report_.notes = subject_.estimate.notes;
    compare_rows(progress);
    if (const std::string lack = what_the_file_lacks(subject_, evidence_);
        !lack.empty() && !evidence_.wild_row) {
      say("Cannot tell: " + lack + " Save time, x, y and theta at every step, with six decimals or more.");
      if (!has_gross_gap()) forget_the_difference();
    } else {
      rule();
      if (evidence_.proven.rows > 0 && theory_.bug[Bug::sightings_skipped] != SkippedForm::all)
        tell_choices();
      if (evidence_.proven.rows == 0 && report_.first_difference)
        report_.notes.emplace_back(
            "Your choices and sigmas could not be recovered, so they may cause a part of the gap.");
    }
    note_rows_left_out();
    report_.agrees = report_.ruling == Ruling::correct;
    std::vector<std::string> sentences = report_.findings;
    sentences.insert(sentences.end(), report_.notes.begin(), report_.notes.end());
    report_.explanation = join(sentences, " ");
    return std::move(report_);
  }

 private:
  void say(std::string sentence) { report_.findings.push_back(std::move(sentence)); }

  [[nodiscard]] std::string at_frame(std::size_t frame) const {
    return "frame " + std::to_string(frame) + " (" + format_number(subject_.log().frames[frame].time, 6) +
           " s)";
  }

  [[nodiscard]] std::size_t frame_of_row(std::size_t row) const {
    const auto found =
        std::find_if(paired_.begin(), paired_.end(), [&](const PairedRow& r) { return r.row >= row; });
    return found == paired_.end() ? paired_.back().frame : found->frame;
  }

  void compare_rows(const Progress& progress) {
    for (const PairedRow& row : paired_) {
      report_.rows.push_back({row.frame, subject_.log().frames[row.frame].time,
                              subject_.their_pose(theory_, row.row), Pose::Constant(std::nan(""))});
    }
    Judge judge(subject_, all_rows, progress);
    judge.replay(evidence_.correct, {all_rows}, [&](std::size_t index, const Replayed& ours) {
      ComparedRow& row = report_.rows[index];
      row.ours = ours.pose;
      row.ours.z() = std::isfinite(row.theirs.z()) ? row.theirs.z() + wrap(ours.pose.z() - row.theirs.z())
                                                   : ours.pose.z();
      if (std::isfinite(row.gap()))
        report_.largest_gap = std::max(row.gap(), report_.largest_gap.value_or(0));
      return true;
    });
    if (const std::size_t held = judge.rows_held(evidence_.correct, {all_rows}); held < paired_.size()) {
      report_.first_difference = report_.rows[held];
      report_.first_divergent_frame = paired_[held].frame;
    }
  }

  void forget_the_difference() {
    report_.first_difference.reset();
    report_.first_divergent_frame.reset();
  }

  [[nodiscard]] bool has_gross_gap() const {
    return report_.largest_gap > std::max(1e-3, 10 * usual_rounding(subject_, evidence_));
  }

  [[nodiscard]] bool names_a_bug() const {
    return theory_.bug_count() > 0 || evidence_.likely_bugs != BugForms{};
  }

  /// An audit shows only where a filter differs. Correct ones have many kinds of noise, but one kind of step.
  [[nodiscard]] bool may_be_a_choice() const {
    return evidence_.is_audited && evidence_.place != Place::predict_mean;
  }

  void rule() {
    const bool is_explained = evidence_.explains_all && theory_.is_correct();
    if (evidence_.wild_row) {
      tell_divergence();
    } else if (is_explained) {
      report_.ruling = Ruling::correct;
      return say("Your filter is correct: it agrees with ours, within its own rounding, at all " +
                 std::to_string(paired_.size()) + " rows.");
    } else if (evidence_.found.may_be_chosen && theory_.bug_count() == 1 && theory_.probe == Place::none) {
      say("Cannot tell: your equations are right, but your sigmas are not the log's, and are just what a bug "
          "would make of those.");
      return tell_bugs(false);
    } else if (names_a_bug() || (evidence_.place != Place::none && !may_be_a_choice())) {
      report_.ruling = Ruling::mistaken;
    } else if (!has_gross_gap()) {
      return say("Cannot tell: your path stays within " + format_number(report_.largest_gap.value_or(0), 2) +
                 " m of a correct filter's, but not within its own rounding. Single precision or a huge "
                 "first variance would do that, and so would a very small bug.");
    } else if (!subject_.uses_ids) {
      say("Cannot tell: without ids, one sighting matched otherwise changes the path. Give your method, "
          "gates and sigmas as parameters, and check again.");
    } else {
      report_.ruling = Ruling::differs;
    }
    if (report_.first_divergent_frame)
      say("Your path leaves a correct filter's at " + at_frame(*report_.first_divergent_frame) + ".");
    tell_bugs(true);
    tell_how_far_they_hold();
    tell_likely_bugs();
    tell_place();
    if (report_.ruling == Ruling::mistaken && !evidence_.explains_all)
      report_.notes.emplace_back(
          "This takes your filter for a standard EKF. If it is meant to be another kind, set that as a "
          "parameter and check again.");
  }

  void tell_divergence() {
    const std::vector<TrajectoryRow>& rows = subject_.estimate.rows;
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
    if (!evidence_.explains_all || !theory_.is_correct() || *evidence_.wild_row == 0) return;
    say(std::string("Up to there it is a correct filter, so look ") +
        (rows[*evidence_.wild_row].pose.allFinite()
             ? "at its sigmas, its start and which readings it uses."
             : "for a division by zero, a singular S or a missing reading in that frame."));
  }

  void tell_bugs(bool blames) {
    for (int id = 0; id < Bug::count; ++id) {
      const auto bug = static_cast<Bug::Id>(id);
      const int form = theory_.bug[bug];
      if (form == 0) continue;
      if (bug == Bug::sightings_skipped && form == SkippedForm::all) {  // which many a bug leads to
        say("Your path is the odometry's alone: no sighting ever changes the pose. Check the gain, and that "
            "the update is stored.");
        set_place(Place::gain);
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
    if (theory_.bug_count() > 0 && !evidence_.explains_all && evidence_.proven.rows < paired_.size())
      say("That repeats your path up to " + at_frame(paired_[evidence_.proven.rows].frame) +
          ", and no further.");
  }

  void tell_likely_bugs() {
    for (int id = 0; id < Bug::count; ++id) {
      const auto bug = static_cast<Bug::Id>(id);
      const int form = evidence_.likely_bugs[bug];
      if (form == 0) continue;
      say("Most likely " + std::string(name_of(bug)) + ": " + describe(bug, form));
      blame(bug, form);
    }
    if (evidence_.likely_bugs != BugForms{})
      say("That comes far closer to your path than anything else that was tried, but does not repeat it.");
  }

  void blame(Bug::Id bug, int form) {
    if (report_.mistakes.empty()) set_place(place_of(bug, form));
    report_.mistakes.emplace_back(name_of(bug));
    if (!report_.likely_mistake && is_a_setting(bug, form)) report_.likely_mistake = name_of(bug);
  }

  void set_place(Place place) {
    report_.place = info_of(place).name;
    report_.gap_opens_in = place <= Place::predict_covariance ? Phase::predict : Phase::update;
  }

  void tell_place() {
    const bool has_named = names_a_bug();
    if (evidence_.place != Place::none && report_.ruling != Ruling::cannot_tell) {
      const PlaceInfo& info = info_of(evidence_.place);
      set_place(evidence_.place);
      const std::string looks = evidence_.explains_all ? describe_knobs(theory_) : "";
      say(std::string(has_named ? "Another fault" : "The fault") + " is none of the known mistakes, and " +
          (evidence_.explains_all ? "lies in " : "most likely lies in ") + std::string(info.words) +
          (looks.empty() ? "" : ": it looks like " + looks) + ". " + std::string(info.advice));
      if (evidence_.is_audited) say(std::string(grounds_for(evidence_.place)));
    } else if (!has_named && !evidence_.explains_all && report_.ruling != Ruling::cannot_tell) {
      say(std::string("No choice or mistake that Slamscope knows explains it, and it could not be placed. It "
                      "may be a bug, or a choice that is not searched, such as an iterated update: "
                      "set that as a parameter.") +
          (subject_.estimate.extras.empty() && subject_.replicable
               ? " Columns of the covariance would help to place it."
               : ""));
    }
  }

  void tell_choices() {
    const ChoiceWords words = describe_choices(evidence_.found, subject_);
    report_.choices = words.all;
    if (!words.all.empty())
      say((theory_.is_correct() ? "It " : "Apart from that, it ") + in_a_list(words.all) + ".");
    Assignments& settings = report_.reproduced_by = settings_of(theory_, subject_);
    if (subject_.experiment.traits.simulated) keep_the_simulated_log(settings);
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
    const int unset_bugs = theory_.bug_count() - (settings.contains(key::filter::mistake) ? 1 : 0);
    if (!settings.empty() && (words.lacks_settings || unset_bugs > 0 || theory_.probe != Place::none))
      notes.emplace_back(
          "Slamscope's parameters cannot say all of this, so they come near your path without repeating it.");
    if (!subject_.replicable && report_.ruling != Ruling::correct)
      notes.emplace_back(
          "With these sensors and parameters, only the choices and mistakes that are Slamscope's own "
          "parameters were searched.");
  }

  /// The simulator follows the filter's noise and start, so those must not move it.
  void keep_the_simulated_log(Assignments& settings) const {
    std::erase_if(settings, [](const auto& setting) { return setting.first.starts_with("start."); });
    const auto is_set = [&](const table::Twin& twin) { return settings.contains(twin.assumed); };
    if (std::any_of(table::twins().begin(), table::twins().end(), is_set))
      settings = overlay(table::unlink(subject_.experiment.parameters, table::noise_link), settings);
  }

  void note_rows_left_out() {
    const std::size_t frames = subject_.log().frames.size();
    if (const std::size_t unused = subject_.estimate.rows.size() - paired_.size(); unused > 0)
      report_.notes.push_back("Not compared: " + counted(unused, "row") +
                              " outside the log, or followed by another for the same frame.");
    if (paired_.size() + 1 < frames)
      report_.notes.push_back("The log has " + std::to_string(frames) +
                              " frames; those without a row were not compared.");
  }

  const Subject& subject_;
  Evidence evidence_;
  const Theory& theory_;
  const std::vector<PairedRow>& paired_;
  CheckReport report_;
};

}  // namespace

std::string_view name_of(Ruling ruling) {
  constexpr std::array<std::string_view, 5> names = {"correct", "mistaken", "diverges", "differs",
                                                     "cannot_tell"};
  return names[static_cast<std::size_t>(ruling)];
}

CheckReport check_filter(const Experiment& experiment, const EstimateTable& estimate,
                         const Progress& progress) {
  const Subject subject(experiment, estimate, progress.part(0, 0));
  return Reporter(subject, inquire(subject, progress)).write(progress.part(1, 1));
}

}  // namespace slamscope::checking
