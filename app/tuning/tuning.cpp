#include "app/tuning/tuning.h"

#include <QAction>
#include <QMainWindow>
#include <algorithm>
#include <cmath>
#include <utility>

#include "app/diagnosis/diagnosis_part.h"
#include "app/tuning/shared_parts.h"
#include "core/diagnosis/checked_tuning.h"
#include "core/parameters/text.h"
#include "widgets/inspector/run_comparison.h"
#include "widgets/notices/banner.h"
#include "widgets/tuning/objective_map.h"
#include "widgets/tuning/tuning_panel.h"

namespace slamscope {
namespace {

/// Three decades around the current value, which is the middle cell. From 0, the slider's range.
GridAxis axis_around(const std::string& name, const Parameters& parameters) {
  constexpr int half = 6;
  const ParameterSpec& spec = parameter(name);
  const double now = parameters.number(name);
  const double middle =
      std::min(now > 0 ? now : std::sqrt(spec.slider.low * spec.slider.high), spec.valid.high / 32);
  GridAxis axis{name, {}};
  for (int i = -half; i <= half; ++i) axis.values.push_back(middle * std::pow(10.0, i / 4.0));
  return axis;
}

struct TuningOutcome {
  CheckedTuning checked;
  Summary before;
  Summary after;
};

class TuningPart : public QObject {
 public:
  TuningPart(Workbench& workbench, DiagnosisPart& diagnosis)
      : QObject(&workbench.window()),
        workbench_(workbench),
        session_(workbench.session()),
        diagnosis_(diagnosis) {
    add_verdict(workbench, Workspace::tune);
    workbench.workspaces().add_panel(Workspace::tune, Side::right, panel_);
    QWidget* const comparison = add_comparison(workbench, Workspace::tune);
    workbench.add_banner(fault_banner_);
    const auto tune = bind_job(workbench, *tune_job_, panel_->tune_bar(), [this] { start_tuning(); });
    bind_job(workbench, *map_job_, panel_->map_bar(), [this] { start_map(); });
    workbench.add_action(Menu::tools, "Auto-&tune the Noise", Qt::CTRL | Qt::Key_T, [this, tune] {
      workbench_.workspaces().reveal(panel_);
      tune();
    });
    workbench.add_action(Menu::none, "Compare Before and After", QKeySequence("Ctrl+7"),
                         [this, comparison] { workbench_.workspaces().toggle(comparison); });
    connect(fault_banner_, &Banner::pressed, &diagnosis, &DiagnosisPart::reveal);
    connect(&workbench.workspaces(), &Workspaces::changed, this, [this] { fault_banner_->set_text({}); });
    connect(&panel_->map(), &ObjectiveMap::chosen, this, &TuningPart::choose_cell);
    connect(panel_, &TuningPanel::objective_changed, this, &TuningPart::drop_map);
    connect(&session_, &Session::source_changed, this, &TuningPart::start_afresh);
    connect(&session_, &Session::run_changed, this,
            [this] { panel_->set_tunable(tunable_parameters(session_.run()->experiment)); });
    connect(&session_, &Session::parameters_changed, this, &TuningPart::follow_parameters);
  }

 private:
  void start_afresh() {
    tune_job_->cancel();
    drop_map();
    fault_banner_->set_text({});
    const Experiment& experiment = session_.run()->experiment;
    panel_->set_objective(default_objective(experiment), experiment.traits.has_truth);
  }

  void follow_parameters() {
    const Parameters& now = session_.parameters();
    if (is_outdated(tuned_from_, now)) {
      if (tune_job_->busy()) workbench_.show_message("Auto-tune stopped, as a parameter changed");
      tune_job_->cancel();
      panel_->show_outcome({});
    }
    if (is_outdated(mapped_from_, now, map_sets_)) drop_map();
    const ObjectiveGrid& grid = panel_->map().grid();
    if (grid.cost.size() > 0)
      panel_->map().set_current(now.number(grid.x.parameter), now.number(grid.y.parameter));
  }

  void start_tuning() {
    if (panel_->options().parameters.empty()) return workbench_.show_message("Tick a parameter to fit");
    tuned_from_ = session_.parameters();
    const auto compute = [experiment = session_.run()->experiment,
                          options = panel_->options()](const Progress& progress) {
      TuningOptions reporting = options;
      reporting.progress = progress;
      const CheckedTuning checked = tune_and_check(experiment, reporting);
      const Tuning& tuning = checked.tuning;
      const FrameRange scored{.begin = options.fraction < 1 ? tuning.after->log().frames.size() / 2 : 0};
      return TuningOutcome{checked, summarize(*tuning.before, scored), summarize(*tuning.after, scored)};
    };
    tune_job_->start(compute, [this](const TuningOutcome& outcome) { adopt(outcome); });
  }

  void adopt(const TuningOutcome& outcome) {
    const Tuning& tuning = outcome.checked.tuning;
    const std::vector<Finding>& hidden = outcome.checked.hidden;
    const bool has_gained = is_outdated(tuning.before->parameters(), tuning.after->parameters(),
                                        hold_true_noise(tuning.before->experiment));
    if (has_gained) apply_and_compare(session_, tuning.changes, "Auto-tune");
    panel_->show_outcome(has_gained ? "" : "Auto-tune found no better sigmas than these.");
    tuned_from_ = session_.parameters();
    if (outcome.after.frames < tuning.after->frames.size())
      panel_->show_held_out(outcome.before, outcome.after);
    if (has_gained) workbench_.show_message("The noise is tuned. Undo takes it back.");
    if (hidden.empty()) return;
    diagnosis_.show_report(
        {hidden, {"Auto-tune came across these. Diagnose looks for more."}, outcome.checked.tested},
        session_.changes(), false);
    fault_banner_->set_text("These sigmas cover an error that is not noise. Find its cause, and tune again.");
  }

  void start_map() {
    drop_map();
    const Experiment& experiment = session_.run()->experiment;
    mapped_from_ = session_.parameters();
    const GridAxis x = axis_around(panel_->x_parameter(), mapped_from_);
    const GridAxis y = axis_around(panel_->y_parameter(), mapped_from_);
    map_sets_ = overlay(hold_true_noise(experiment), {{x.parameter, ""}, {y.parameter, ""}});
    const auto compute = [experiment, x, y, objective = panel_->objective()](const Progress& progress) {
      return ObjectiveGrid{x, y, objective_grid(experiment, objective, x, y, progress),
                           label_with_unit(parameter(x.parameter), experiment),
                           label_with_unit(parameter(y.parameter), experiment)};
    };
    map_job_->start(compute, [this](ObjectiveGrid grid) {
      panel_->show_grid(std::move(grid));
      follow_parameters();
    });
  }

  void choose_cell(double x, double y) {
    const ObjectiveGrid& grid = panel_->map().grid();
    session_.set_parameters(overlay(map_sets_, {{grid.x.parameter, format_number(x, 4)},
                                                {grid.y.parameter, format_number(y, 4)}}),
                            "Choose from the cost plot");
  }

  void drop_map() {
    map_job_->cancel();
    panel_->clear_grid();
  }

  Workbench& workbench_;
  Session& session_;
  DiagnosisPart& diagnosis_;
  TuningPanel* panel_ = new TuningPanel;
  Banner* fault_banner_ = new Banner("fault_banner", &Theme::warning, "See the fault");
  Job* tune_job_ = new Job(this);
  Job* map_job_ = new Job(this);
  Parameters tuned_from_;
  Parameters mapped_from_;
  Assignments map_sets_;  ///< what a click on the cost plot changes
};

}  // namespace

void attach_tuning(Workbench& workbench) { new TuningPart(workbench, *new DiagnosisPart(workbench)); }

}  // namespace slamscope
