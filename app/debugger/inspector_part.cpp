#include <QAction>
#include <QComboBox>
#include <QLabel>
#include <QMainWindow>
#include <QTabWidget>
#include <QTimer>
#include <QVBoxLayout>
#include <algorithm>
#include <utility>

#include "app/debugger/debug_lists.h"
#include "app/debugger/debugger.h"
#include "app/window/workbench.h"
#include "app/worker/job.h"
#include "core/parameters/keys.h"
#include "widgets/inspector/association_view.h"
#include "widgets/inspector/covariance_map.h"
#include "widgets/inspector/landmark_view.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/inspector/step_view.h"
#include "widgets/scan/scan_view.h"

namespace slamscope {
namespace {

enum class Page { step, matches, covariance, landmark, scan, none };

/// With no step chosen: one of the selected landmark, else the first update, else the first.
int most_telling_step(const std::vector<Step>& steps, int landmark) {
  auto found = std::find_if(steps.begin(), steps.end(),
                            [&](const Step& step) { return landmark != no_id && step.landmark == landmark; });
  if (found == steps.end()) {
    found = std::find_if(steps.begin(), steps.end(),
                         [](const Step& step) { return step.phase == Phase::update; });
  }
  return found == steps.end() ? 0 : static_cast<int>(found - steps.begin());
}

/// Of the first stream that has one, so that the page does not flicker between sensors.
std::shared_ptr<const Snapshot> latest_with_a_scan(const Session& session) {
  std::shared_ptr<const Snapshot> chosen = session.sensed_snapshot();
  const auto stream_of = [&](const Snapshot& snapshot) {
    return session.run()->log().frames[snapshot.frame].scan->stream;
  };
  for (const auto& other : session.snapshots_of_other_streams()) {
    if (other->scan && (!chosen->scan || stream_of(*other) < stream_of(*chosen))) chosen = other;
  }
  return chosen;
}

QWidget* covariance_page(CovarianceMap* map) {
  auto* kind = new QComboBox;
  kind->setObjectName("heat_map_kind");
  kind->setAccessibleName("Matrix");
  kind->addItems({"Correlation, after this frame", "Covariance P, after this frame"});
  QObject::connect(kind, &QComboBox::currentIndexChanged, map,
                   [map](int index) { map->set_correlation(index == 0); });
  auto* page = new QWidget;
  auto* layout = new QVBoxLayout(page);
  layout->setContentsMargins(4, 4, 4, 4);
  layout->addWidget(kind);
  layout->addWidget(make_hint(
      "Scroll to zoom, drag to pan, double-click for all. Click to select a landmark, right-click to copy."));
  layout->addWidget(map, 1);
  return page;
}

/// Only the page on screen is kept up to date, and only what it needs is asked of the filter.
class InspectorPart : public QObject {
 public:
  explicit InspectorPart(Workbench& workbench)
      : QObject(&workbench.window()), session_(workbench.session()), workspaces_(workbench.workspaces()) {
    tabs_->setObjectName("inspector_tabs");
    tabs_->setDocumentMode(true);
    tabs_->setUsesScrollButtons(false);  // so the column is never too narrow for them
    tabs_->addTab(step_, "Step");
    tabs_->addTab(matches_, "Matches");
    tabs_->addTab(covariance_page(covariance_), "Covariance");
    tabs_->addTab(make_scrolling(landmark_), "Landmark");
    tabs_->setTabVisible(tabs_->addTab(scan_, "Scan"), false);
    tabs_->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    tabs_->installEventFilter(this);
    workspaces_.add_panel(Workspace::debug, Side::right, tabs_, 1);

    workbench.add_action(Menu::none, "Show or Hide the Inspector", QKeySequence("Ctrl+4"),
                         [this] { workspaces_.toggle(tabs_); });
    for (int index = 0; index < tabs_->count(); ++index) {
      const bool is_scan = static_cast<Page>(index) == Page::scan;
      workbench
          .add_action(Menu::none, "Inspect " + tabs_->tabText(index),
                      QKeySequence(is_scan ? "Ctrl+8" : QString("Alt+%1").arg(index + 1)),
                      [this, index] { reveal(static_cast<Page>(index)); })
          ->setObjectName("inspect_" + tabs_->tabText(index).toLower());
    }
    workbench.add_palette_source([this](std::vector<PaletteEntry>& entries) {
      for (QAction* action : matches_->findChildren<QAction*>(Qt::FindDirectChildrenOnly))
        entries.push_back({action->text(), "the sighting chosen under Matches",
                           action->toolTip() + " override", [action] { action->trigger(); },
                           action->isEnabled()});
    });
    connect_views();
    connect_session();
  }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::Show || event->type() == QEvent::Hide)
      QTimer::singleShot(0, this, [this] { turn_page(); });
    return false;
  }

 private:
  void reveal(Page page) {
    if (tabs_->isTabVisible(static_cast<int>(page))) tabs_->setCurrentIndex(static_cast<int>(page));
    workspaces_.reveal(tabs_);
    turn_page();
  }

  void connect_views() {
    connect(step_, &StepView::step_chosen, this, [this](int step) {
      const std::size_t frame = stepped_frame_;
      session_.set_playing(false);
      session_.seek(frame, step);
    });
    connect(matches_, &AssociationView::landmark_clicked, &session_, &Session::select_landmark);
    connect(matches_, &AssociationView::override_requested, this, [this](const Override& entry) {
      std::vector<Override> list = overrides_without(entry.frame, entry.sighting);
      list.push_back(entry);
      session_.set_playing(false);
      set_overrides(session_, list, "Override a decision");
    });
    connect(matches_, &AssociationView::restore_requested, this, [this](std::size_t frame, int sighting) {
      set_overrides(session_, overrides_without(frame, sighting), "Restore a decision");
    });
    connect(covariance_, &CovarianceMap::landmark_clicked, &session_, &Session::select_landmark);
    connect(landmark_, &LandmarkView::frame_chosen, this, [this](std::size_t frame) {
      session_.set_playing(false);
      session_.seek(frame);
    });
    connect(tabs_, &QTabWidget::currentChanged, this, [this] { turn_page(); });
  }

  void connect_session() {
    connect(&session_, &Session::pointed_at_sighting, this, [this](int sighting) {
      if (workspaces_.presenting()) return;
      reveal(Page::matches);
      matches_->set_current_sighting(sighting);
    });
    connect(&session_, &Session::pointed_at_step, this, [this] { reveal(Page::step); });
    connect(&session_, &Session::source_changed, this, [this] {
      const bool has_scans = session_.traits().any_stream(&StreamTraits::has_scans);
      scan_->reset_view();
      tabs_->setTabVisible(tabs_->indexOf(scan_), has_scans);
      if (has_scans) tabs_->setCurrentWidget(scan_);
    });
    pace_.setSingleShot(true);
    pace_.setInterval(120);  // numbers that change faster cannot be read
    connect(&pace_, &QTimer::timeout, this, [this] { refresh(); });
    for (const auto signal : {&Session::snapshot_changed, &Session::step_changed, &Session::selection_changed,
                              &Session::playing_changed}) {
      connect(&session_, signal, this, [this] {
        if (!session_.playing() || page_ == Page::scan) return refresh();
        if (!pace_.isActive()) pace_.start();
      });
    }
  }

  [[nodiscard]] std::vector<Override> overrides_without(std::size_t frame, int sighting) const {
    std::vector<Override> list = overrides_of(session_);
    std::erase_if(list,
                  [&](const Override& entry) { return entry.frame == frame && entry.sighting == sighting; });
    return list;
  }

  void turn_page() {
    page_ = tabs_->isVisible() ? static_cast<Page>(tabs_->currentIndex()) : Page::none;
    session_.request(this, {.steps = page_ == Page::step || page_ == Page::matches,
                            .covariance = page_ == Page::covariance});
    // Each of these may hold a great deal of memory.
    if (page_ != Page::covariance) covariance_->set_covariance(nullptr);
    if (page_ != Page::step) step_->show_step(nullptr, 0);
    if (page_ != Page::matches) matches_->show_snapshot(nullptr);
    if (page_ != Page::landmark) forget_history();
    refresh();
  }

  void refresh() {
    if (page_ == Page::step) refresh_step();
    if (page_ == Page::matches) refresh_matches();
    if (page_ == Page::covariance) refresh_covariance();
    if (page_ == Page::landmark) refresh_landmark();
    if (page_ == Page::scan) refresh_scan();
  }

  void refresh_step() {
    const auto& snapshot = session_.playing() ? session_.sensed_snapshot() : session_.snapshot();
    if (!snapshot) return step_->show_step(nullptr, 0);
    if (!session_.playing() && snapshot->frame != session_.frame()) return;  // the right one is on its way
    stepped_frame_ = snapshot->frame;
    step_->show_step(snapshot, session_.current_step() != nullptr
                                   ? session_.step()
                                   : most_telling_step(snapshot->steps, session_.selected_landmark()));
  }

  void refresh_matches() {
    matches_->show_snapshot(session_.sensed_snapshot(),
                            session_.parameters()[key::filter::task] != Task::localization);
    matches_->set_selected(session_.selected_landmark());
    const Step* step = session_.current_step();
    // Only on arriving at a step, so that the user can then choose another row.
    const std::pair place(session_.frame(), session_.step());
    if (step != nullptr && std::exchange(followed_, place) != place && step->sighting >= 0) {
      matches_->set_current_sighting(step->sighting);
    }
  }

  void refresh_covariance() {
    const auto& snapshot = session_.snapshot();
    const bool has_it = snapshot && snapshot->covariance;
    covariance_->set_covariance({snapshot, has_it ? &*snapshot->covariance : nullptr});
    covariance_->set_selected(session_.selected_landmark());
  }

  void refresh_scan() {
    scan_->show_frame(session_.run().get(), latest_with_a_scan(session_));
    const Step* const step = session_.current_step();
    scan_->show_match_with(step != nullptr && step->sighting >= 0
                               ? session_.snapshot()->sightings[step->sighting].decision.landmark
                               : session_.selected_landmark());
  }

  void refresh_landmark() {
    const int id = session_.selected_landmark();
    const std::shared_ptr<const Run> run = session_.run();
    landmark_->show_landmark(run, session_.snapshot().get(), id);
    if (id != history_of_ || !run) forget_history();
    if (!run || run->partial || id == no_id || history_run_.lock() == run) return;
    history_run_ = run;
    history_of_ = id;
    history_job_->start(
        [run, id](const Progress& progress) { return map_history(*run, id, 400, progress); },
        [this](std::vector<MapSample> history) { landmark_->set_history(std::move(history)); });
  }

  void forget_history() {
    if (std::exchange(history_of_, no_id) == no_id) return;
    history_job_->cancel();
    history_run_.reset();
    landmark_->set_history({});
  }

  Session& session_;
  Workspaces& workspaces_;
  QTabWidget* tabs_ = new QTabWidget;
  StepView* step_ = new StepView;
  AssociationView* matches_ = new AssociationView;
  CovarianceMap* covariance_ = new CovarianceMap;
  LandmarkView* landmark_ = new LandmarkView;
  ScanView* scan_ = new ScanView;
  Page page_ = Page::none;
  QTimer pace_;
  std::size_t stepped_frame_ = 0;
  std::pair<std::size_t, int> followed_{0, Session::whole_frame};
  Job* history_job_ = new Job(this);
  std::weak_ptr<const Run> history_run_;
  int history_of_ = no_id;
};

}  // namespace

void attach_inspector(Workbench& workbench) { new InspectorPart(workbench); }

}  // namespace slamscope
