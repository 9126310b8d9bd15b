#include "core/analysis/check.h"

#include "core/analysis/parallel.h"
#include "core/analysis/predict_fault.h"
#include "core/analysis/row_alignment.h"
#include "core/filter/fault.h"
#include "core/filter/mistake_catalogue.h"
#include "core/parameters/text.h"
#include "core/run/conditioning.h"
#include "core/run/stepper.h"

namespace slamscope {
namespace {

/// One way in which the estimate may have been made.
struct Theory {
  const Alignment* rows = nullptr;
  Assignments settings;
  std::vector<std::string> differences;  ///< the legitimate ones, in words
  std::size_t agreeing_rows = 0;         ///< from the first on

  [[nodiscard]] bool fits_all() const { return agreeing_rows == rows->size(); }
};

Experiment with_settings(Experiment experiment, const Assignments& settings) {
  experiment.parameters.apply(settings);
  return experiment;
}

/// Our pose at each row, for as long as `goes_on` says so and the filter lasts.
template <typename GoesOn>
std::vector<Pose> poses_at(const Experiment& experiment, const Alignment& rows, const Progress& progress,
                           const GoesOn& goes_on) {
  std::vector<Pose> poses;
  Stepper stepper(experiment);
  try {
    for (const AlignedRow& row : rows) {
      while (stepper.next_frame() <= row.frame) stepper.step();
      if (!goes_on(poses.size(), stepper.estimate().pose())) break;
      poses.push_back(stepper.estimate().pose());
      if (poses.size() % 64 == 0) progress.report(0);
    }
  } catch (const FilterFault&) {
    return poses;
  }
  return poses;
}

void try_theories(const Experiment& experiment, std::vector<Theory>& theories, const Progress& progress) {
  parallel_for(theories.size(), 0, progress, [&](std::size_t i, const Progress& stop) {
    const Alignment& rows = *theories[i].rows;
    const auto agrees = [&](std::size_t row, const Pose& ours) { return rows[row].agrees_with(ours); };
    theories[i].agreeing_rows =
        poses_at(with_settings(experiment, theories[i].settings), rows, stop, agrees).size();
  });
}

/// The first of those that hold longest.
const Theory& best_of(const std::vector<Theory>& theories) {
  return *std::max_element(theories.begin(), theories.end(), [](const Theory& a, const Theory& b) {
    return !a.fits_all() && (b.fits_all() || a.agreeing_rows < b.agreeing_rows);
  });
}

/// Every combination of the choices that a correct filter is free to make.
std::vector<Theory> legitimate_theories(const Experiment& experiment,
                                        const std::vector<Alignment>& alignments) {
  const Parameters& p = experiment.parameters;
  std::vector<Theory> theories;
  theories.reserve(alignments.size());
  for (const Alignment& rows : alignments) theories.push_back({&rows, {}, {}});
  if (theories.size() > 1)
    theories[1].differences.emplace_back("rows counted back from the last frame, whatever their times");
  const auto branch = [&](std::size_t count, const Assignments& settings, const std::string& words) {
    for (std::size_t i = 0; i < count; ++i) {
      Theory theory = theories[i];
      theory.settings = overlay(theory.settings, settings);
      theory.differences.push_back(words);
      theories.push_back(std::move(theory));
    }
  };
  const std::string other_update = p.is("filter.update", "batch") ? "sequential" : "batch";
  branch(alignments.size(), {{"filter.update", other_update}}, "a " + other_update + " update");
  if (p.is("filter.task", "slam") && p.is("association.method", "known")) {
    const bool last = p.is("filter.augment", "in_order");
    branch(alignments.size(),
           {{"filter.update", "sequential"}, {"filter.augment", last ? "last" : "in_order"}},
           last ? "new landmarks added after the frame's updates" : "new landmarks added in the log's order");
  }
  const Frame& first = experiment.log->frames.front();
  if (!first.sightings.empty()) {
    std::vector<Override> overrides = parse_overrides(p.text("debug.overrides"));
    for (int i = 0; i < static_cast<int>(first.sightings.size()); ++i)
      overrides.push_back({0, i, Outcome::discarded});
    branch(theories.size(), {{"debug.overrides", format_overrides(overrides)}},
           "no update in the first frame");
  }
  return theories;
}

std::vector<Theory> mistaken_theories(const std::vector<Theory>& legitimate) {
  std::vector<Theory> theories;
  for (const Theory& base : legitimate) {
    for (const MistakeInfo& mistake : known_mistakes()) {
      for (int form = 0; form < mistake.forms; ++form) {
        theories.push_back(base);
        theories.back().settings["filter.mistake"] = mistake.name;
        theories.back().settings["filter.mistake_form"] = std::to_string(form);
      }
    }
  }
  return theories;
}

/// A broken filter can be chaotic, so that no two programs follow it to the end. This is how many rows the
/// replay itself stays repeatable for, when its start is nudged far below any rounding.
std::size_t repeatable_rows(const Experiment& experiment, const Theory& theory, const Progress& progress) {
  Experiment replay = with_settings(experiment, theory.settings);
  const Alignment& rows = *theory.rows;
  const std::vector<Pose> poses =
      poses_at(replay, rows, progress, [](std::size_t, const Pose&) { return true; });
  constexpr double nudge = 1e-9;
  for (const char* name : {"start.x", "start.theta", "sensor.sigma_range", "sensor.sigma_bearing"}) {
    const double value = replay.parameters.number(name);
    replay.parameters.set_number(name, value == 0 ? nudge : value * (1 - nudge));
  }
  return poses_at(replay, rows, progress,
                  [&](std::size_t row, const Pose& nudged) {
                    return row < poses.size() &&
                           AlignedRow{0, poses[row], rows[row].tolerance}.agrees_with(nudged);
                  })
      .size();
}

/// In a frame without measurements only predict moves the pose, so there the estimate's own steps can be
/// checked.
Phase phase_of_gap(const Experiment& experiment, const Theory& theory, const Progress& progress) {
  const auto run = compute_run(with_settings(experiment, theory.settings), {.progress = progress});
  const auto only_predicts = [&](std::size_t frame) {
    return frame < run->frames.size() && run->frames[frame].nis_dof == 0 &&
           run->frames[frame].aiding_cost == 0;
  };
  const Alignment& rows = *theory.rows;
  const auto motion = make_motion_model(experiment.log->control_kind, experiment.parameters);
  int checked = 0;
  int wrong = 0;
  for (std::size_t i = 1; i < rows.size() && rows[i].pose.allFinite(); ++i) {
    const std::optional<Control>& control = experiment.log->frames[rows[i].frame].control;
    if (rows[i].frame != rows[i - 1].frame + 1 || !control || !only_predicts(rows[i].frame)) continue;
    const Motion step = motion->move(rows[i - 1].pose, *control);
    const AlignedRow widened{0, rows[i].pose,
                             rows[i].tolerance + step.by_pose.cwiseAbs() * rows[i - 1].tolerance};
    ++checked;
    wrong += widened.agrees_with(step.pose) ? 0 : 1;
  }
  const std::size_t frame = rows[theory.agreeing_rows].frame;
  const bool has_every_frame =
      theory.agreeing_rows == 0 ? frame == 0 : rows[theory.agreeing_rows - 1].frame + 1 == frame;
  const bool in_predict = (has_every_frame && only_predicts(frame)) || 10 * wrong > checked ||
                          looks_like_a_predict_fault(run->experiment, rows, theory.agreeing_rows, progress);
  return in_predict ? Phase::predict : Phase::update;
}

std::string with_differences(const Theory& theory) {
  return theory.differences.empty() ? "" : ", given " + join(theory.differences, " and ");
}

}  // namespace

CheckResult check_estimate(const Experiment& given, const std::vector<TrajectoryRow>& estimate,
                           const Progress& progress) {
  const Experiment experiment = conditioned(with_settings(given, {{"filter.mistake", "none"}}));
  const std::vector<Alignment> alignments = align_rows(*experiment.log, estimate);
  std::vector<Theory> legitimate = legitimate_theories(experiment, alignments);
  try_theories(experiment, legitimate, progress.part(0, 0.2));
  const Theory& correct = best_of(legitimate);
  CheckResult result;
  result.reproduced_by = correct.settings;
  if (correct.fits_all()) {
    result.agrees = true;
    result.explanation = "The estimate agrees with Slamscope's, within its own rounding, at all " +
                         std::to_string(correct.rows->size()) + " of its rows" + with_differences(correct) +
                         ".";
    if (correct.rows->size() + 1 < experiment.log->frames.size()) {
      result.explanation += " The log has " + std::to_string(experiment.log->frames.size()) +
                            " frames; the others were not compared.";
    }
    return result;
  }

  const std::size_t frame = (*correct.rows)[correct.agreeing_rows].frame;
  result.first_divergent_frame = frame;
  result.explanation = "The estimate leaves Slamscope's at frame " + std::to_string(frame) + " (" +
                       format_number(experiment.log->frames[frame].time, 6) + " s). ";
  std::vector<Theory> mistaken = mistaken_theories(legitimate);
  try_theories(experiment, mistaken, progress.part(0.2, 0.8));
  const Theory& suspect = best_of(mistaken);
  constexpr std::size_t least_evidence = 2;  // rows that the mistake explains and the correct filter does not
  if (suspect.fits_all() ||
      (suspect.agreeing_rows >= correct.agreeing_rows + least_evidence &&
       suspect.agreeing_rows >= repeatable_rows(experiment, suspect, progress.part(0.8, 0.8)))) {
    const MistakeInfo& mistake = *find_mistake(suspect.settings.at("filter.mistake"));
    result.likely_mistake = mistake.name;
    result.reproduced_by = suspect.settings;
    result.explanation +=
        "A replay with the mistake " + std::string(mistake.name) + " repeats it" +
        (suspect.fits_all() ? " to the end"
                            : " up to frame " + std::to_string((*suspect.rows)[suspect.agreeing_rows].frame) +
                                  ", where that filter has become too unstable to repeat") +
        with_differences(suspect) + ". " + std::string(mistake.what);
    return result;
  }

  const auto has_row = [&](const auto& test) { return std::any_of(estimate.begin(), estimate.end(), test); };
  if (!(*correct.rows)[correct.agreeing_rows].pose.allFinite())
    result.explanation += "Its pose there is not a number. ";
  if (has_row([](const TrajectoryRow& row) { return std::abs(row.pose.z()) > 30; })) {
    result.explanation += "Its headings are large; if they are in degrees, write the header as theta [deg]. ";
  }
  result.gap_opens_in = phase_of_gap(experiment, correct, progress.part(0.8, 1));
  result.explanation += "None of the known mistakes explains it. ";
  result.explanation += result.gap_opens_in == Phase::predict
                            ? "The gap opens in predict: check the start pose, the motion equations and "
                              "which control a step uses."
                            : "The gap opens in update: check the sensor model and its Jacobian, and that "
                              "the sigmas are the same. "
                              "A fault in predict's covariance also shows first here.";
  return result;
}

}  // namespace slamscope
