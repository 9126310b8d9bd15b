#include <QMainWindow>
#include <algorithm>
#include <cmath>
#include <utility>

#include "app/debugger/debugger.h"
#include "app/debugger/docks.h"
#include "app/diagnosis/diagnosis_outputs.h"
#include "app/window/workbench.h"
#include "app/worker/job.h"
#include "core/diagnosis/checked_tuning.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "widgets/inspector/run_comparison.h"
#include "widgets/tuning/findings_view.h"
#include "widgets/tuning/job_bar.h"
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

/// Whether a result computed for `then` says nothing of `now`, apart from the parameters in `free`.
bool is_outdated(const Parameters& then, const Parameters& now, const Assignments& free = {}) {
  const Assignments changed = now.differences_from(then);
  return std::any_of(changed.begin(), changed.end(), [&](const auto& change) {
    return change.first != key::debug::breakpoints && !free.contains(change.first);
  });
}

struct TuningOutcome {
  CheckedTuning checked;
  Summary before;
  Summary after;
};

class TuningDock : public QObject {
 public:
  explicit TuningDock(Workbench& workbench)
      : QObject(&workbench.window()),
        workbench_(workbench),
        session_(workbench.session()),
        dock_(workbench.add_dock("tuning", "Diagnose", panel_, Qt::RightDockWidgetArea, true)) {
    workbench.add_action(Menu::tools, "&Diagnose the Robot", Qt::CTRL | Qt::Key_D, [this] {
      bring_forward(*dock_);
      when_run_is_ready(&TuningDock::start_diagnosis);
    });
    workbench.add_action(Menu::tools, "Auto-&tune the Noise", Qt::CTRL | Qt::Key_T, [this] {
      bring_forward(*dock_);
      when_run_is_ready(&TuningDock::start_tuning);
    });
    wire(*diagnosis_job_, panel_->diagnose_bar(), &TuningDock::start_diagnosis);
    connect(&panel_->findings(), &FindingsView::applied, this,
            [this](const Assignments& fix, const QString& what) {
              session_.set_parameters(overlay(true_robot_, fix), what);
            });
    wire(*tune_job_, panel_->tune_bar(), &TuningDock::start_tuning);
    wire(*map_job_, panel_->map_bar(), &TuningDock::start_map);
    connect(&panel_->map(), &ObjectiveMap::chosen, this, &TuningDock::choose_cell);
    connect(panel_, &TuningPanel::objective_changed, this, &TuningDock::drop_map);
    connect(&session_, &Session::source_changed, this, &TuningDock::start_afresh);
    connect(&session_, &Session::known_faults_changed, this, &TuningDock::show_verdict);
    connect(&session_, &Session::run_changed, this, &TuningDock::follow_run);
    connect(&session_, &Session::parameters_changed, this, &TuningDock::follow_parameters);
  }

 private:
  using Start = void (TuningDock::*)();

  void wire(Job& job, JobBar& bar, Start start) {
    connect(&bar, &JobBar::started, this, [this, start] { when_run_is_ready(start); });
    connect(&bar, &JobBar::cancelled, &job, &Job::cancel);
    connect(&job, &Job::busy_changed, &bar, &JobBar::set_busy);
    connect(&job, &Job::progressed, &bar, &JobBar::set_progress);
    connect(&job, &Job::failed, this, [this](const QString& message) { workbench_.show_error(message); });
  }

  void when_run_is_ready(Start start) {
    if (!session_.computing() && session_.run()) return (this->*start)();
    session_.when_settled(this, [this, start] {
      if (session_.run()) (this->*start)();
    });
  }

  void start_afresh() {
    diagnosis_job_->cancel();
    panel_->findings().clear();
    tune_job_->cancel();
    drop_map();
    panel_->clear_fit();
    if (!session_.run()) return;
    const Experiment& experiment = session_.run()->experiment;
    panel_->set_objective(default_objective(experiment), experiment.traits.has_truth);
    follow_run();
  }

  void follow_run() {
    if (!session_.run()) return;
    panel_->set_tunable(tunable_parameters(session_.run()->experiment));
    show_verdict();
  }

  void follow_parameters() {
    const Parameters& now = session_.parameters();
    if (tune_job_->busy() && is_outdated(tuned_from_, now)) {
      tune_job_->cancel();
      workbench_.show_message("Auto-tune stopped, as a parameter changed");
    }
    if (diagnosis_job_->busy() && is_outdated(diagnosed_from_, now)) {
      diagnosis_job_->cancel();
      workbench_.show_message("Diagnose stopped, as a parameter changed");
    }
    panel_->findings().follow(now);
    if (is_outdated(mapped_from_, now, map_sets_)) drop_map();
    const ObjectiveGrid& grid = panel_->map().grid();
    if (grid.cost.size() > 0)
      panel_->map().set_current(now.number(grid.x.parameter), now.number(grid.y.parameter));
  }

  void show_verdict() {
    if (session_.run()) panel_->show_diagnosis(session_.with_known_faults(session_.result().diagnosis));
  }

  void start_diagnosis() {
    diagnosed_from_ = session_.parameters();
    const Experiment& experiment = session_.run()->experiment;
    diagnosis_job_->start(
        [experiment](const Progress& progress) { return find_faults(experiment, progress); },
        [this](FaultReport report) {
          outputs_->set_report(report, true);
          show_findings(std::move(report), diagnosed_from_);
        });
  }

  void show_findings(FaultReport report, const Parameters& diagnosed) {
    session_.set_known_faults(faults_that_can_hide(report.findings));
    true_robot_ = hold_true_noise(session_.run()->experiment);
    panel_->findings().show_report(std::move(report), diagnosed);
    panel_->reveal_findings();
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
    session_.set_parameters(tuning.changes, "Auto-tune");
    panel_->show_fit(tuning, outcome.before, outcome.after);
    if (hidden.empty())
      return workbench_.show_message(
          QString("Tuned in %1 runs. Undo takes it back.").arg(tuning.evaluations));
    outputs_->set_report({hidden, {}}, false);
    show_findings(
        {hidden, {"The tuned sigmas only cover this. Apply it, and tune again."}, outcome.checked.tested},
        session_.parameters());
    workbench_.show_message("Tuned, but the sigmas only cover a fault");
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
                            "Choose from the heat map");
  }

  void drop_map() {
    map_job_->cancel();
    panel_->clear_grid();
  }

  Workbench& workbench_;
  Session& session_;
  TuningPanel* panel_ = new TuningPanel;
  QDockWidget* dock_;
  DiagnosisOutputs* outputs_ = new DiagnosisOutputs(workbench_, panel_->findings(), panel_->diagnose_bar());
  Job* diagnosis_job_ = new Job(this);
  Job* tune_job_ = new Job(this);
  Job* map_job_ = new Job(this);
  Parameters diagnosed_from_;
  Assignments true_robot_;  ///< keeps a simulated log as it was diagnosed
  Parameters tuned_from_;
  Parameters mapped_from_;
  Assignments map_sets_;  ///< what a click on the heat map changes
};

}  // namespace

void attach_tuning(Workbench& workbench) { new TuningDock(workbench); }

}  // namespace slamscope
