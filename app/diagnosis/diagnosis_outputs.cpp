#include "app/diagnosis/diagnosis_outputs.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QMainWindow>
#include <algorithm>

#include "app/tuning/shared_parts.h"
#include "app/window/workbench.h"
#include "core/platform/atomic_file.h"
#include "core/report/page.h"
#include "widgets/common/file_dialogs.h"
#include "widgets/common/qt_text.h"
#include "widgets/diagnosis/findings_view.h"
#include "widgets/tuning/job_bar.h"

namespace slamscope {
namespace {

/// It names the log itself, as a scenario file may have changed since, or hold other values than the window.
std::string command_that_repeats(const Source& source, const Assignments& changes) {
  Assignments flags = overlay(source.scenario.parameters, changes);
  std::string name = source.scenario.log.string();
  if (name.empty())
    name = source.scenario_file.empty() ? source.scenario.name : source.scenario_file.string();
  Source bare = source;
  bare.scenario.parameters.clear();
  const Parameters suggested = resolve(bare);
  std::erase_if(flags, [&](const auto& flag) {
    return source.recorded && parameter(flag.first).role != Role::import &&
           suggested.text(flag.first) == flag.second;
  });
  return diagnose_command_line({&name, 1}, flags);
}

/// Whether the user has only applied the fixes since.
bool still_describes(const FaultReport& report, const Parameters& then, const Parameters& now) {
  const Assignments fixes = report.fixes();
  return std::ranges::all_of(now.differences_from(then), [&](const auto& change) {
    const Role role = parameter(change.first).role;
    return fixes.contains(change.first) || role == Role::debug || role == Role::simulator ||
           role == Role::true_noise;
  });
}

}  // namespace

DiagnosisOutputs::DiagnosisOutputs(Workbench& workbench, const std::optional<Diagnosed>& diagnosed,
                                   FindingsView& findings, JobBar& bar)
    : QObject(&workbench.window()),
      workbench_(workbench),
      diagnosed_(diagnosed),
      copy_job_(new Job(this)),
      report_job_(new Job(this)) {
  workbench.add_action(Menu::exports, "Export the Diagnosis as a &Report…", QKeySequence("Ctrl+Alt+R"),
                       [this] { save_report(); });
  connect(&findings, &FindingsView::report_requested, this, &DiagnosisOutputs::save_report);
  connect(&findings, &FindingsView::copy_requested, this, &DiagnosisOutputs::copy_fix);
  show_job(workbench, *report_job_, bar);
  connect(copy_job_, &Job::failed, this, [this](const QString& message) { workbench_.show_error(message); });
}

void DiagnosisOutputs::cancel() { copy_job_->cancel(); }

void DiagnosisOutputs::copy_fix(std::size_t index) {
  const auto compute = [source = workbench_.session().source(), diagnosed = *diagnosed_,
                        index](const Progress& progress) {
    const auto before = compute_run(prepare(*source, diagnosed.changes), {.progress = progress});
    const Examination examination = examine(*source, diagnosed.changes, before, diagnosed.report, progress);
    const std::vector<Finding>& findings = diagnosed.report.findings;
    return robot_fix_for(findings[index], *examination.after, robot_files(*examination.after, findings));
  };
  copy_job_->start(compute, [this](const std::string& text) {
    QGuiApplication::clipboard()->setText(to_qt(text));
    workbench_.show_message("Copied the fix, in the robot's own terms");
  });
}

void DiagnosisOutputs::save_report() {
  Session& session = workbench_.session();
  if (!session.source() || !session.run()) return;
  const QString path =
      ask_where_to_save(&workbench_.window(), "Save the diagnosis as a report",
                        to_qt(session.source()->scenario.name) + "-report.html", {"Web page (*.html)"});
  if (path.isEmpty()) return;
  std::optional<Diagnosed> known = diagnosed_;
  if (known && !(known->is_whole && still_describes(known->report, resolve(*session.source(), known->changes),
                                                    session.parameters())))
    known.reset();
  const auto compute = [source = session.source(), known,
                        changes = known ? known->changes : session.changes(),
                        file = path_from_qt(path)](const Progress& progress) {
    const Experiment experiment = prepare(*source, changes);
    refuse_to_replace(experiment.log->files, file);
    const auto before = compute_run(experiment, {.progress = progress.part(0, 0.1)});
    const Examination examination = examine(
        *source, changes, before, known ? known->report : find_faults(experiment, progress.part(0.1, 0.9)),
        progress.part(0.9, 1));
    write_atomically(file, report_page({&examination, 1}, nullptr, command_that_repeats(*source, changes)));
    return true;
  };
  workbench_.show_message("Writing the report…");
  report_job_->start(compute, [this, path](bool /*written*/) { workbench_.show_message("Wrote " + path); });
}

}  // namespace slamscope
