#include "app/tuning/shared_parts.h"

#include <algorithm>

#include "core/parameters/keys.h"
#include "widgets/common/while_visible.h"
#include "widgets/inspector/run_comparison.h"
#include "widgets/tuning/job_bar.h"
#include "widgets/tuning/verdict_view.h"

namespace slamscope {

bool is_outdated(const Parameters& then, const Parameters& now, const Assignments& free) {
  return std::ranges::any_of(now.differences_from(then), [&](const auto& change) {
    return change.first != key::debug::breakpoints && !free.contains(change.first);
  });
}

void show_job(Workbench& workbench, Job& job, JobBar& bar) {
  QObject::connect(&bar, &JobBar::cancelled, &job, &Job::cancel);
  QObject::connect(&job, &Job::busy_changed, &bar, &JobBar::set_busy);
  QObject::connect(&job, &Job::progressed, &bar, &JobBar::set_progress);
  QObject::connect(&job, &Job::failed, &bar,
                   [&workbench](const QString& message) { workbench.show_error(message); });
}

std::function<void()> bind_job(Workbench& workbench, Job& job, JobBar& bar, std::function<void()> start) {
  Session& session = workbench.session();
  auto start_when_ready = [&session, &job, start = std::move(start)] {
    if (!session.computing() && session.run()) return start();
    session.when_settled(&job, [&session, start] {
      if (session.run()) start();
    });
  };
  QObject::connect(&bar, &JobBar::started, &job, start_when_ready);
  show_job(workbench, job, bar);
  return start_when_ready;
}

void add_verdict(Workbench& workbench, Workspace workspace) {
  Session& session = workbench.session();
  const bool is_brief = workspace == Workspace::diagnose;
  auto* const view = new VerdictView(is_brief ? "diagnosis_verdict" : "tuning_verdict", is_brief);
  workbench.workspaces().add_panel(workspace, Side::right, view);
  const auto refresh = while_visible(
      view, [view, &session] { view->show_verdict(session.with_known_faults(session.result().diagnosis)); });
  for (const auto changed : {&Session::run_changed, &Session::known_faults_changed})
    QObject::connect(&session, changed, view, refresh);
}

QWidget* add_comparison(Workbench& workbench, Workspace workspace) {
  Session& session = workbench.session();
  auto* const view = new RunComparison;
  view->setObjectName(workspace == Workspace::tune ? "tuning_comparison" : "diagnosis_comparison");
  workbench.workspaces().add_panel(workspace, Side::right, view);
  const auto refresh = while_visible(view, [view, &session] {
    const RunResult& pinned = session.pinned();
    pinned.run ? view->compare(*pinned.run, pinned.summary, *session.run(), session.result().summary)
               : view->clear();
  });
  for (const auto changed : {&Session::run_changed, &Session::pinned_changed})
    QObject::connect(&session, changed, view, refresh);
  QObject::connect(view, &RunComparison::pin_toggled, view,
                   [&session] { session.pinned().run ? session.unpin() : session.pin(); });
  QObject::connect(view, &RunComparison::frame_chosen, view, [&session](std::size_t frame) {
    session.set_playing(false);
    session.seek(frame);
  });
  return view;
}

void apply_and_compare(Session& session, const Assignments& changes, const QString& label) {
  session.pin();
  session.set_parameters(changes, label);
}

}  // namespace slamscope
