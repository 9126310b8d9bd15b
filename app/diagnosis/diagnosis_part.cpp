#include "app/diagnosis/diagnosis_part.h"

#include <QLabel>
#include <QLayout>
#include <QMainWindow>

#include "app/diagnosis/diagnosis_outputs.h"
#include "app/diagnosis/own_estimates.h"
#include "app/tuning/shared_parts.h"
#include "app/window/documents.h"
#include "core/diagnosis/checked_tuning.h"
#include "core/log/excerpts.h"
#include "widgets/diagnosis/drive_view.h"
#include "widgets/diagnosis/evidence_view.h"
#include "widgets/diagnosis/findings_view.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/tuning/job_bar.h"

namespace slamscope {

DiagnosisPart::DiagnosisPart(Workbench& workbench)
    : QObject(&workbench.window()),
      workbench_(workbench),
      session_(workbench.session()),
      bar_(new JobBar("diagnose", "Diagnose the robot")),
      hint_(make_hint("This compares the robot's sensors with each other, to find a turned sensor, a late "
                      "clock, wrong wheels or bad data.")),
      findings_(new FindingsView),
      evidence_(new EvidenceView),
      estimates_(new OwnEstimates(workbench)),
      outputs_(new DiagnosisOutputs(workbench, diagnosed_, *findings_, *bar_)),
      job_(new Job(this)) {
  Workspaces& workspaces = workbench.workspaces();
  bar_->setContentsMargins(9, 4, 9, 6);
  hint_->setContentsMargins(9, 0, 9, 0);
  add_verdict(workbench, Workspace::diagnose);
  for (QWidget* panel : std::initializer_list<QWidget*>{bar_, hint_})
    workspaces.add_panel(Workspace::diagnose, Side::right, panel);
  QWidget* const comparison = add_comparison(workbench, Workspace::diagnose);
  comparison->hide();
  workspaces.add_panel(Workspace::diagnose, Side::right, findings_);
  workbench.plots().add("Evidence", "Evidence for the finding", evidence_);
  workbench.plots().set_offered(evidence_, false);

  const auto diagnose = bind_job(workbench, *job_, *bar_, [this] { start(); });
  workbench.add_action(Menu::tools, "&Diagnose the Robot", Qt::CTRL | Qt::Key_D, [this, diagnose] {
    reveal();
    diagnose();
  });
  workbench.add_action(Menu::none, "Show or Hide the Findings", QKeySequence("Ctrl+3"),
                       [this, &workspaces] { workspaces.toggle(bar_); });
  connect(findings_, &FindingsView::finding_chosen, this, &DiagnosisPart::show_evidence);
  connect(findings_, &FindingsView::time_chosen, this, [this](double time) {
    session_.set_playing(false);
    session_.seek(frame_at(session_.run()->log(), time));
  });
  connect(findings_, &FindingsView::applied, this,
          [this, comparison](const Assignments& fix, const QString& what) {
            // A simulated log must stay as it was diagnosed.
            apply_and_compare(session_, overlay(hold_true_noise(session_.run()->experiment), fix), what);
            scroll_to(*comparison);
          });
  connect(&session_, &Session::pinned_changed, this,
          [this, comparison] { comparison->setVisible(session_.pinned().run != nullptr); });
  connect(&session_, &Session::parameters_changed, this, &DiagnosisPart::follow_parameters);
  workbench.documents().add_view_keeper(
      {[this](Assignments& view) {
         if (diagnosed_) save_findings(*diagnosed_, *session_.source(), session_.parameters(), view);
       },
       [this](const Assignments& view) {
         clear();
         if (std::optional<Diagnosed> saved = saved_findings(view, *session_.source()))
           show_report(std::move(saved->report), overlay(session_.changes(), saved->changes),
                       saved->is_whole);
       }});
}

void DiagnosisPart::reveal() { workbench_.workspaces().reveal(bar_); }

void DiagnosisPart::start() {
  started_from_ = session_.parameters();
  job_->start([experiment = session_.run()->experiment](
                  const Progress& progress) { return find_faults(experiment, progress); },
              [this](FaultReport report) { show_report(std::move(report), session_.changes(), true); });
}

void DiagnosisPart::clear() {
  job_->cancel();
  outputs_->cancel();
  diagnosed_.reset();
  findings_->clear();
  estimates_->set_findings({});
  hint_->show();
  bar_->set_text("Diagnose the robot");
}

void DiagnosisPart::show_report(FaultReport report, const Assignments& changes, bool whole) {
  const Parameters diagnosed = resolve(*session_.source(), changes);
  if (!is_outdated(diagnosed, session_.parameters()))
    session_.set_known_faults(faults_that_can_hide(report.findings));
  diagnosed_ = {report, changes, whole};
  estimates_->set_findings(report.findings);
  findings_->drive().show_drive(test_drive_for(report.untested, session_.run()->log()));
  findings_->show_report(std::move(report), diagnosed);
  findings_->follow(session_.parameters());
  hint_->hide();
  bar_->set_text("Diagnose again");
}

void DiagnosisPart::show_evidence(const Finding* finding) {
  const bool has_evidence = finding != nullptr && !finding->evidence.before.empty();
  if (has_evidence) evidence_->show_evidence(finding->evidence);
  workbench_.plots().set_offered(evidence_, has_evidence);
  if (has_evidence) workbench_.workspaces().set_plot(Workspace::diagnose, evidence_);

  TimelineMarks marks{"Finding", &Theme::discarded, {}};
  for (const Range& times : finding != nullptr ? finding->times : std::vector<Range>()) {
    const Log& log = session_.run()->log();
    for (std::size_t frame = frame_at(log, times.low); frame <= frame_at(log, times.high); ++frame)
      marks.frames.push_back(frame);
  }
  std::ranges::sort(marks.frames);
  workbench_.set_timeline_marks("finding", marks);
}

void DiagnosisPart::follow_parameters() {
  if (job_->busy() && is_outdated(started_from_, session_.parameters())) {
    job_->cancel();
    workbench_.show_message("Diagnose stopped, as a parameter changed");
  }
  if (diagnosed_) findings_->follow(session_.parameters());
}

}  // namespace slamscope
