#include "app/diagnosis/own_estimates.h"

#include <QMainWindow>
#include <algorithm>

#include "app/window/workbench.h"
#include "core/log/excerpts.h"
#include "widgets/map/map_view.h"
#include "widgets/own_estimate/own_estimate_view.h"
#include "widgets/plots/plot_stack.h"

namespace slamscope {

OwnEstimates::OwnEstimates(Workbench& workbench)
    : QObject(&workbench.window()), workbench_(workbench), view_(new OwnEstimateView), job_(new Job(this)) {
  Session& session = workbench.session();
  workbench.plots().add("Own estimate", "The robot's own estimate", view_);
  clear();
  workbench.map().add_overlay([this](MapPainter& painter) { view_->paint_on_map(painter, time_shown()); });
  connect(job_, &Job::failed, this, [this](const QString& message) { workbench_.show_error(message); });
  connect(view_, &OwnEstimateView::time_chosen, this, [&session](double time) {
    session.set_playing(false);
    session.seek(frame_at(session.run()->log(), time));
  });
  connect(&session, &Session::frame_changed, this, [this] { view_->set_time(time_shown()); });
  connect(&session, &Session::run_changed, this, &OwnEstimates::review);
  connect(&session, &Session::source_changed, this, [this] {
    clear();
    review();
  });
}

void OwnEstimates::set_findings(std::vector<Finding> findings) {
  if (findings.empty() && findings_.empty()) return;
  findings_ = std::move(findings);
  review();
}

double OwnEstimates::time_shown() const {
  const Session& session = workbench_.session();
  return session.frame_count() == 0
             ? 0
             : session.run()->log().frames[std::min(session.frame(), session.frame_count() - 1)].time;
}

void OwnEstimates::clear() {
  const std::shared_ptr<const Run>& run = workbench_.session().run();
  const bool has_any = run && !run->experiment.log->own_estimates.empty();
  job_->cancel();
  view_->show_reviews({}, {0, 1});
  workbench_.set_timeline_marks("own estimate", {});
  workbench_.plots().set_offered(view_, has_any);
  if (has_any && !workbench_.session().source()->scenario.view.contains("plot"))
    workbench_.workspaces().set_plot(Workspace::diagnose, view_);
}

void OwnEstimates::review() {
  const std::shared_ptr<const Run> run = workbench_.session().run();
  if (!run || run->partial || run->experiment.log->own_estimates.empty()) return job_->cancel();
  job_->start([run, findings = findings_](
                  const Progress& progress) { return review_own_estimates(*run, findings, progress); },
              [this, run](std::vector<EstimateReview> reviews) {
                TimelineMarks marks{"Own estimate", &Theme::selected, {}};
                for (const EstimateReview& review : reviews) {
                  for (const EstimateEvent& event : review.events)
                    marks.frames.push_back(frame_at(run->log(), event.time));
                }
                std::ranges::sort(marks.frames);
                workbench_.set_timeline_marks("own estimate", marks);
                const double first = run->log().frames.front().time;
                view_->show_reviews(std::move(reviews),
                                    {first, std::max(run->log().frames.back().time, first + 1e-3)});
                view_->set_time(time_shown());
                workbench_.map().update();
              });
}

}  // namespace slamscope
