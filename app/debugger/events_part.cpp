#include <QAction>
#include <QMainWindow>
#include <algorithm>

#include "app/debugger/debugger.h"
#include "app/window/workbench.h"
#include "core/parameters/text.h"
#include "core/tuning/better_run.h"
#include "widgets/common/while_visible.h"
#include "widgets/inspector/event_list.h"
#include "widgets/map/map_view.h"

namespace slamscope {
namespace {

std::vector<RunEvent> events_of(const RunResult& live, const RunResult& pinned) {
  std::vector<RunEvent> events = find_events(*live.run, live.diagnosis);
  if (const auto parting = pinned.run ? find_parting(*pinned.run, *live.run) : std::nullopt) {
    events.insert(
        std::ranges::upper_bound(events, EventKind::parting, {}, &RunEvent::kind),
        {EventKind::parting, parting->frame, 0, "It parts from the pinned run",
         "From here on the two paths get up to " + format_number(parting->largest_gap, 3) + " m apart."});
  }
  return events;
}

class EventsPart : public QObject {
 public:
  explicit EventsPart(Workbench& workbench)
      : QObject(&workbench.window()), workbench_(workbench), session_(workbench.session()) {
    workbench.workspaces().add_panel(Workspace::debug, Side::left, list_, 3);
    workbench
        .add_action(Menu::none, "Find Where the Run Broke", {},
                    [this] { workbench_.workspaces().reveal(list_); })
        ->setStatusTip("Lists the events of the run, worst first");
    connect(list_, &EventList::chosen, this, &EventsPart::go_to);
    const auto refresh = while_visible(list_, [this] { find(); });
    for (const auto changed : {&Session::run_changed, &Session::pinned_changed})
      connect(&session_, changed, this, refresh);
  }

 private:
  void find() {
    if (session_.run()->partial) {
      job_->cancel();
      return list_->show_events({}, session_.run()->log(), true);
    }
    job_->start([live = session_.result(),
                 pinned = session_.pinned()](const Progress&) { return events_of(live, pinned); },
                [this, run = session_.run()](std::vector<RunEvent> events) {
                  list_->show_events(std::move(events), run->log(), false);
                });
  }

  void go_to(const RunEvent& event) {
    if (event.frame >= session_.frame_count()) return;
    session_.set_playing(false);
    event.sighting ? session_.point_at_sighting(event.frame, *event.sighting) : session_.seek(event.frame);
    // Near enough to tell the landmarks around the robot apart.
    constexpr double share_of_the_map = 0.12;
    constexpr double least_reach = 5;  // [m]
    const Point robot = session_.run()->frames[event.frame].pose.head<2>();
    const Point half = Point::Constant(
        std::max(least_reach, share_of_the_map * session_.result().drawing->bounds.size().maxCoeff()));
    workbench_.map().look_at(Bounds{robot - half, robot + half});
  }

  Workbench& workbench_;
  Session& session_;
  EventList* list_ = new EventList;
  Job* job_ = new Job(this);
};

}  // namespace

void attach_events(Workbench& workbench) { new EventsPart(workbench); }

}  // namespace slamscope
