#include "core/checking/stages/trace_check.h"

#include <set>

#include "core/checking/stages/mended_path.h"
#include "core/filter/mistake_catalogue.h"
#include "core/io/text/table_use.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::checking::stages {
namespace {

/// A slip that moves the path by less is called slight [m].
constexpr double slight_cost = 0.01;

std::string as_length(double metres) {
  if (metres < 1e-6) return "less than 0.001 mm";
  return metres < 0.1 ? format_number(1000 * metres, 2) + " mm" : format_number(metres, 3) + " m";
}

std::string as_sentence(std::string words) {
  words[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(words[0])));
  return words + ".";
}

double largest_gap(const std::vector<Pose>& a, const std::vector<Pose>& b) {
  double gap = 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i)
    gap = std::fmax(gap, (a[i] - b[i]).head<2>().norm());
  return gap;
}

class TraceReporter {
 public:
  TraceReporter(const Experiment& stated, const Analysis& analysis)
      : stated_(stated), analysis_(analysis), recording_(analysis.recording), log_(recording_.log()) {}

  CheckReport write(const Progress& progress) {
    const bool is_foreign = is_of_another_log();
    for (const Stage stage : all_stages) {
      StageReport& report = report_.stages.emplace_back(judge(stage));
      if (is_foreign) withdraw(report, "the trace does not fit this log");
      if (report.status == StageStatus::wrong && !log_.other_filter.empty())
        withdraw(report, "it differs from the standard EKF's, but " + log_.other_filter);
      if (report.status == StageStatus::wrong) wrong_.push_back(stage);
    }
    if (!is_foreign) weigh(progress);
    rule(is_foreign);
    report_.findings.push_back(report_.headline);
    for (StageReport& stage : report_.stages) {
      if (stage.status == StageStatus::wrong) tell_fault(stage);
      const char* const status = stage.status == StageStatus::untested ? "untested: "
                                 : stage.status == StageStatus::wrong  ? "wrong. "
                                                                       : "right. ";
      std::string subject = as_sentence(std::string(info_of(stage.stage).words));
      subject.pop_back();
      report_.findings.push_back(subject + " is " + status + stage.text);
      if (stage.status == StageStatus::untested)
        stage.text = as_sentence(stage.text.substr(0, stage.text.size() - 1));
    }
    if (!is_foreign) tell_choices();
    add_notes();
    report_.conclude();
    return std::move(report_);
  }

 private:
  [[nodiscard]] bool is_of_another_log() const {
    const auto confirms = [&](Stage stage) {
      const StageResult& result = analysis_.results[stage];
      return result.slip ||
             result.count(Verdict::right) > result.count(Verdict::wrong) + result.count(Verdict::unexplained);
    };
    // Updates by the trace's own z hold beside any log.
    const bool sightings_fit =
        recording_.reads_the_log() && (confirms(Stage::innovation) || analysis_.births.positions().holds());
    return !analysis_.mean.fits_the_log() && !recording_.records_of(traces::Call::predicted).empty() &&
           !confirms(Stage::predict_mean) && !sightings_fit;
  }

  [[nodiscard]] bool applies(Stage stage) const {
    if (stage == Stage::new_landmark) return recording_.maps();
    return stage < Stage::innovation ||
           (stated_.traits.has_sightings && stated_.parameters[key::filter::task] != Task::odometry);
  }

  static void withdraw(StageReport& report, const std::string& why) {
    report = {.stage = report.stage, .text = why + "."};
  }

  [[nodiscard]] static std::string in_records(Stage stage, std::size_t count) {
    return counted(count, stage < Stage::innovation     ? "predict"
                          : stage < Stage::new_landmark ? "update"
                                                        : "addition");
  }

  [[nodiscard]] std::string why_untested(Stage stage) const {
    const StageResult& result = analysis_.results[stage];
    if (stage == Stage::new_landmark && !recording_.maps()) return "x holds no landmarks";
    const bool is_predict = stage < Stage::innovation;
    if (stage != Stage::new_landmark &&
        recording_.records_of(is_predict ? traces::Call::predicted : traces::Call::updated).empty())
      return is_predict ? "the trace has no predict" : "the trace has no update";
    if (result.count(Verdict::unexplained) > 0 ||
        (stage == Stage::new_landmark && analysis_.births.positions().wrong() > 0))
      return result.doubt;
    if (!recording_.record(0).P().allFinite())
      return "the first P is not finite; give an unknown landmark a large variance, such as 1000";
    return stage == Stage::new_landmark ? "no landmark is added"
           : is_predict                 ? "the log does not move the robot in any step that can be tested"
                                        : "no update has both a sighting from the log and a valid P";
  }

  [[nodiscard]] StageReport judge(Stage stage) const {
    const StageResult& result = analysis_.results[stage];
    const std::size_t right = result.count(Verdict::right);
    const std::size_t unexplained = result.count(Verdict::unexplained);
    StageReport report{.stage = stage, .wrong = result.count(Verdict::wrong)};
    report.tested = right + report.wrong;
    // A wrong innovation leaves P in doubt only where a record has several sightings.
    const bool is_excused =
        stage == Stage::gain && analysis_.results[Stage::innovation].count(Verdict::wrong) > 0;
    if (report.wrong > 0) {
      report.status = StageStatus::wrong;
      locate(report, result);
    } else if (right > 0 && (is_excused || 20 * unexplained <= right)) {
      report.status = StageStatus::right;
      report.text = "Checked in " + in_records(stage, right) + ".";
      if (unexplained > 0)
        report.details = "Not tested in " + std::to_string(unexplained) + " more, as " + result.doubt + ".";
      if (result.slip && result.slip->is_allowed(log_.allowances))
        report.text += " The course allows this: " + result.slip->words;
      const UpdateSlip* const slip = analysis_.update.theirs().innovation.slip;
      if (is_excused && slip != nullptr && slip->changes_h)
        report.text += " H follows the wrong expected reading, so fix both together.";
    } else {
      report.text = why_untested(stage) + ".";
    }
    return report;
  }

  void locate(StageReport& report, const StageResult& result) const {
    const std::size_t record = result.records(Verdict::wrong).front();
    report.first = {recording_.step_number(record), recording_.frame(record), record};
    if (result.slip) {
      report.mistake = result.slip->name;
      report.slip = result.slip->words;
    }
    Transition transition;
    Comparison comparison;
    if (!analysis_.compare(report.stage, record, transition, comparison)) return;
    const bool is_of_mean = report.stage == Stage::predict_mean || report.stage == Stage::innovation ||
                            (report.stage == Stage::new_landmark && comparison.mean.is_wrong());
    const Mismatch& at = is_of_mean ? comparison.mean : comparison.covariance;
    if (!at.is_wrong()) return;
    const StateLayout& layout = recording_.layout();
    const std::string row = analysis_.state_name(at.row).name;
    if (is_of_mean) {
      report.entry = {"x[" + row + "]", transition.after.x[at.row] / layout.unit(at.row),
                      comparison.right.x[at.row] / layout.unit(at.row)};
    } else {
      const double unit = layout.unit(at.row) * layout.unit(at.column);
      report.entry = {"P[" + row + ", " + analysis_.state_name(at.column).name + "]",
                      transition.after.P(at.row, at.column) / unit,
                      comparison.right.P(at.row, at.column) / unit};
    }
  }

  void weigh(const Progress& progress) {
    const double share = 1 / (1.0 + static_cast<double>(wrong_.size()));
    const std::vector<Pose> mended = mended_path(analysis_, Stage::none, progress.part(0, share));
    std::vector<Pose> theirs;
    Eigen::VectorXd x;
    for (std::size_t record = 0; record < recording_.size(); ++record) {
      recording_.layout().read_mean(recording_.record(record), x);
      if (!x.head<3>().allFinite()) {
        report_.diverges_at = recording_.frame(record);
        break;
      }
      theirs.emplace_back(x.head<3>());
      if (record >= mended.size()) continue;
      const std::size_t frame = recording_.frame(record);
      if (report_.rows.empty() || report_.rows.back().frame != frame) report_.rows.emplace_back();
      report_.rows.back() = {frame, log_.log().frames[frame].time, theirs.back(), mended[record]};
    }
    report_.largest_gap = largest_gap(theirs, mended);
    double done = share;
    for (StageReport& stage : report_.stages) {
      if (stage.status != StageStatus::wrong || stage.mistake == name_of(Bug::first_sighting_twice)) continue;
      stage.cost =
          wrong_.size() == 1
              ? *report_.largest_gap
              : largest_gap(mended_path(analysis_, stage.stage, progress.part(done, done + share)), mended);
      done += share;
    }
  }

  void rule(bool is_foreign) {
    std::vector<std::string> open;
    std::vector<std::string> wrong;
    for (const StageReport& stage : report_.stages) {
      const bool is_choice =
          stage.stage == Stage::new_landmark &&
          (log_.reading_size == 1 || analysis_.results[stage.stage].count(Verdict::unexplained) == 0);
      if (stage.status == StageStatus::wrong) wrong.emplace_back(info_of(stage.stage).words);
      if (stage.status == StageStatus::untested && applies(stage.stage) && !is_choice)
        open.emplace_back(info_of(stage.stage).words);
    }
    std::string& headline = report_.headline;
    if (is_foreign) {
      headline =
          "Cannot tell: nothing in this trace matches the log. Open the log that your program read, with the "
          "same seed if it is simulated.";
    } else if (!wrong.empty()) {
      report_.ruling = report_.diverges_at ? Ruling::diverges : Ruling::mistaken;
      const double gap = report_.largest_gap.value_or(0);
      const std::string fault = in_a_list(wrong) + (wrong.size() == 1 ? " is wrong" : " are wrong");
      headline = report_.diverges_at
                     ? "Your filter diverges: " + fault + ", and from frame " +
                           std::to_string(*report_.diverges_at) + " on its pose is not a number."
                 : gap < slight_cost
                     ? "Nearly right: " + fault + ", but that moves your path by only " + as_length(gap) + "."
                     : as_sentence(fault + ", which moves your path by up to " + as_length(gap));
    } else if (report_.diverges_at) {
      report_.ruling = Ruling::diverges;
      headline = "Your filter diverges: from frame " + std::to_string(*report_.diverges_at) +
                 " on its pose is not a number. Look for a division by zero, a singular S or a missing "
                 "reading there.";
    } else if (!open.empty()) {
      headline =
          "Cannot tell: no stage is shown to be wrong, but " + in_a_list(open) + " could not be tested.";
    } else {
      report_.ruling = Ruling::correct;
      headline = "Your filter is correct, in all " +
                 counted(recording_.step_number(recording_.size() - 1), "step") + ".";
    }
  }

  void tell_fault(StageReport& stage) {
    const auto [step, frame, record] = stage.first.value_or(TracePlace());
    std::string& text = stage.text =
        "First at step " + std::to_string(step) + " (frame " + std::to_string(frame) + ")";
    if (const auto& entry = stage.entry) {
      int digits = 4;
      while (digits < 12 &&
             format_number(entry->yours, digits - 1) == format_number(entry->right, digits - 1))
        ++digits;
      text += ": " + entry->name + " is " + format_number(entry->yours, digits) + " and should be " +
              format_number(entry->right, digits);
    }
    text += ". " + (stage.slip.empty()
                        ? "It is none of the known mistakes. " + std::string(info_of(stage.stage).advice)
                        : stage.slip);
    stage.details =
        "Wrong in " + std::to_string(stage.wrong) + " of " + in_records(stage.stage, stage.tested);
    stage.details += stage.cost
                         ? "; alone it moves your path by " +
                               std::string(*stage.cost < 1e-6 ? "" : "up to ") + as_length(*stage.cost) + "."
                         : ".";

    if (!stage.mistake.empty() && std::ranges::count(report_.mistakes, stage.mistake) == 0)
      report_.mistakes.push_back(stage.mistake);
    if (!report_.likely_mistake && find_mistake(stage.mistake) != nullptr)
      report_.likely_mistake = stage.mistake;
    if (record >= first_wrong_record_) return;
    first_wrong_record_ = record;
    report_.first_divergent_frame = frame;
    report_.place = info_of(stage.stage).name;
    report_.gap_opens_in = stage.stage < Stage::innovation ? Phase::predict : Phase::update;
  }

  void tell_choices() {
    std::vector<std::string>& choices = report_.choices = recording_.choices();
    for (const Stage stage : all_stages)
      choices.insert(choices.end(), analysis_.results[stage].choices.begin(),
                     analysis_.results[stage].choices.end());
    if (!choices.empty()) report_.findings.push_back("It " + in_a_list(choices) + ".");
  }

  void note_unused_sightings() {
    std::set<const Reading*> used;
    for (const Birth& birth : analysis_.slots.births()) used.insert(birth.reading);
    std::size_t all = 0;
    std::size_t unused = 0;
    for (const TraceStep& step : recording_.timeline().steps) {
      std::vector<const Reading*> taken;
      for (std::size_t record = step.first_record; record < step.end_record; ++record) {
        if (recording_.has_own_readings(record) ||
            (record > 0 && analysis_.results[Stage::gain].verdicts[record] > Verdict::right &&
             !analysis_.update.knows_noise()))
          return;
        for (const Match& match : analysis_.update.matches(record)) taken.push_back(match.reading);
      }
      for (const Reading& reading : log_.readings(step.first_frame, step.end_frame)) {
        ++all;
        unused += std::ranges::count(taken, &reading) == 0 && !used.contains(&reading) ? 1 : 0;
      }
    }
    if (unused > 0)
      report_.notes.push_back("Your filter leaves out " + std::to_string(unused) + " of the log's " +
                              counted(all, "sighting") + ".");
  }

  void add_notes() {
    std::vector<std::string>& notes = report_.notes = analysis_.notes;
    if (!report_.diverges_at && report_.ruling != Ruling::cannot_tell) note_unused_sightings();
    const std::string after =
        " after step " + std::to_string(recording_.step_number(recording_.size() - 1)) + ".";
    const traces::Ending ending = recording_.trace().ending;
    if (ending == traces::Ending::failed) notes.push_back("Your program stopped with an error" + after);
    if (ending == traces::Ending::cut_off) notes.push_back("The trace is cut off in a record" + after);
    if (ending == traces::Ending::open) notes.push_back("The trace was not closed, and ends" + after);
    if (ending == traces::Ending::full) notes.push_back("The trace was full" + after);
    const std::size_t frames = log_.log().frames.size();
    if (const std::size_t last = recording_.frame(recording_.size() - 1); last + 2 < frames)
      notes.push_back("It ends at frame " + std::to_string(last) + " of the log's " + std::to_string(frames) +
                      ".");
    const std::vector<TraceStep>& steps = recording_.timeline().steps;
    if (const auto loose =
            std::ranges::count_if(steps, [](const TraceStep& step) { return !step.control; }) - 1;
        loose > 2)
      notes.push_back("Not checked: " + counted(loose, "predict") +
                      " that could not be paired with the log's odometry. Recording the time t may help.");
    const auto is_guessed = [&](Stage stage, bool knows_noise) {
      return !knows_noise && std::ranges::count(wrong_, stage) > 0;
    };
    if (is_guessed(Stage::predict_covariance, analysis_.covariance.knows_noise()) ||
        is_guessed(Stage::gain, analysis_.update.knows_noise()))
      notes.emplace_back(
          "Your sigmas could not be recovered from a wrong stage, so its right values and its cost use "
          "guessed ones.");
    if (std::ranges::any_of(report_.stages, [](const StageReport& s) {
          return s.status == StageStatus::wrong && s.slip.empty();
        }))
      notes.emplace_back(
          "The check assumes a standard EKF. A UKF or an iterated update differs from that, and can still be "
          "right.");
  }

  const Experiment& stated_;
  const Analysis& analysis_;
  const Recording& recording_;
  const LogData& log_;
  std::vector<Stage> wrong_;
  std::size_t first_wrong_record_ = std::numeric_limits<std::size_t>::max();
  CheckReport report_;
};

}  // namespace
}  // namespace slamscope::checking::stages

namespace slamscope::checking {

CheckedTrace check_trace(const Experiment& experiment, traces::Trace trace, const Progress& progress) {
  const auto analysis =
      std::make_shared<const stages::Analysis>(experiment, std::move(trace), progress.part(0, 0.7));
  return {stages::TraceReporter(experiment, *analysis).write(progress.part(0.7, 1)), analysis};
}

}  // namespace slamscope::checking
