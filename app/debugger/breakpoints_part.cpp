#include <QAction>
#include <QMainWindow>
#include <algorithm>

#include "app/debugger/debug_lists.h"
#include "app/debugger/debugger.h"
#include "app/window/workbench.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/breakpoint_panel.h"
#include "widgets/inspector/override_panel.h"

namespace slamscope {
namespace {

/// Why a condition can never hold in this run; empty if it can.
std::string what_it_lacks(const Run& run, BreakOn condition) {
  const bool needs_truth =
      condition == BreakOn::nees || condition == BreakOn::error || condition == BreakOn::outside_ellipse;
  if (needs_truth && !run.experiment.traits.has_truth) return "needs the true path, which this log lacks";
  const bool is_scored =
      std::ranges::any_of(run.decisions, [](const Decision& d) { return d.score != Score::unscored; });
  if (condition != BreakOn::wrong_match || is_scored) return {};
  return std::ranges::count(run.decisions, Reason::known_id, &Decision::reason) > 0
             ? "cannot happen while ids decide the matches"
             : "needs the true ids, which this log lacks";
}

class BreakpointsPart : public QObject {
 public:
  explicit BreakpointsPart(Workbench& workbench)
      : QObject(&workbench.window()),
        workbench_(workbench),
        session_(workbench.session()),
        overrides_(new OverridePanel) {
    workbench.add_action(Menu::none, "Toggle Breakpoint at This &Frame", Qt::Key_F9, [this] {
      toggle({BreakOn::frame, static_cast<double>(session_.frame()), true});
    });
    workbench.add_action(Menu::none, "Toggle Breakpoint on Selected &Landmark", Qt::SHIFT | Qt::Key_F9,
                         [this] { toggle_landmark(); });
    QAction* next = add_run_action("next_hit", "Run to &Next Hit", "Next hit", Qt::Key_F5, +1);
    QAction* previous =
        add_run_action("previous_hit", "Run to &Previous Hit", "Previous hit", Qt::SHIFT | Qt::Key_F5, -1);
    panel_ = new BreakpointPanel(previous, next);
    workbench.workspaces().add_panel(Workspace::debug, Side::left, panel_);
    workbench.workspaces().add_panel(Workspace::debug, Side::left, overrides_);
    workbench.add_action(Menu::none, "Show or Hide Events and Breakpoints", QKeySequence("Ctrl+5"),
                         [this] { workbench_.workspaces().toggle(panel_); });
    connect_signals();
  }

 private:
  QAction* add_run_action(const QString& name, const QString& text, const QString& short_text,
                          const QKeySequence& shortcut, int direction) {
    QAction* action = workbench_.add_action(Menu::none, text, shortcut, [this, direction] {
      session_.set_playing(false);
      session_.when_settled(this, [this, direction] { run_to_hit(direction); });
    });
    action->setObjectName(name);
    action->setIconText(short_text);
    action->setToolTip(short_text + " (" + shortcut.toString(QKeySequence::NativeText) + ")");
    return action;
  }

  void connect_signals() {
    connect(panel_, &BreakpointPanel::edited, this,
            [this](const std::vector<Breakpoint>& list) { set_breakpoints(session_, list); });
    connect(overrides_, &OverridePanel::edited, this, [this](const std::vector<Override>& list) {
      set_overrides(session_, list, "Remove an override");
    });
    connect(overrides_, &OverridePanel::frame_chosen, this, [this](std::size_t frame) {
      session_.set_playing(false);
      session_.seek(frame);
    });
    for (const auto signal : {&Session::parameters_changed, &Session::run_changed}) {
      connect(&session_, signal, this, [this] { refresh(); });
    }
    for (const auto signal : {&Session::frame_changed, &Session::selection_changed}) {
      connect(&session_, signal, this,
              [this] { panel_->suggest(session_.frame(), session_.selected_landmark()); });
    }
    connect(&session_, &Session::stopped_at, this, [this](std::size_t frame) { announce(frame); });
  }

  void refresh() {
    breakpoints_ = breakpoints_of(session_);
    hits_of_each_.clear();
    QStringList counts;
    for (Breakpoint breakpoint : breakpoints_) {
      breakpoint.enabled = true;
      hits_of_each_.push_back(hits_of({breakpoint}));
      const std::size_t count = hits_of_each_.back().size();
      const QString need = session_.run() ? to_qt(what_it_lacks(*session_.run(), breakpoint.condition)) : "";
      counts << (!need.isEmpty() ? need : count == 1 ? "1 hit" : QString("%1 hits").arg(count));
    }
    hits_ = hits_of(breakpoints_);
    panel_->set_breakpoints(breakpoints_, counts);
    session_.set_stop_frames(hits_);
    workbench_.set_timeline_marks("breakpoints", {"Breakpoint", &Theme::warning, hits_});

    const std::vector<Override> overrides = overrides_of(session_);
    overrides_->set_overrides(overrides);
    overrides_->setVisible(!session_.run() || !session_.run()->recorded);
    TimelineMarks marks{"Override", &Theme::text, {}};
    for (const Override& entry : overrides) marks.frames.push_back(entry.frame);
    std::sort(marks.frames.begin(), marks.frames.end());
    workbench_.set_timeline_marks("overrides", marks);
  }

  [[nodiscard]] std::vector<std::size_t> hits_of(const std::vector<Breakpoint>& list) const {
    return session_.run() && !list.empty() ? breakpoint_hits(*session_.run(), list)
                                           : std::vector<std::size_t>{};
  }

  void toggle(const Breakpoint& breakpoint) {
    std::vector<Breakpoint> list = breakpoints_;
    const auto same = [&](const Breakpoint& old) {
      return old.condition == breakpoint.condition && old.value == breakpoint.value;
    };
    const bool adding = std::erase_if(list, same) == 0;
    if (adding) list.push_back(breakpoint);
    set_breakpoints(session_, list);
    workbench_.show_message((adding ? "Breakpoint set: " : "Breakpoint removed: ") +
                            to_qt(describe(breakpoint)));
  }

  void toggle_landmark() {
    if (session_.selected_landmark() == no_id) return workbench_.show_message("Click a landmark first");
    toggle({BreakOn::landmark, static_cast<double>(session_.selected_landmark()), true});
  }

  void run_to_hit(int direction) {
    const auto [at, after] = std::equal_range(hits_.begin(), hits_.end(), session_.frame());
    if (direction > 0 ? after == hits_.end() : at == hits_.begin()) {
      return workbench_.show_message(breakpoints_.empty()
                                         ? "There are no breakpoints. Add one in the Debug workspace."
                                     : direction > 0 ? "No breakpoint hits after this frame"
                                                     : "No breakpoint hits before this frame");
    }
    const std::size_t frame = direction > 0 ? *after : *std::prev(at);
    session_.seek(frame);
    announce(frame);
  }

  void announce(std::size_t frame) {
    QStringList causes;
    std::optional<int> sighting;
    for (std::size_t i = 0; i < breakpoints_.size(); ++i) {
      if (breakpoints_[i].enabled &&
          std::binary_search(hits_of_each_[i].begin(), hits_of_each_[i].end(), frame)) {
        causes << to_qt(describe(breakpoints_[i]));
        if (!sighting) sighting = breakpoint_cause(*session_.run(), breakpoints_[i], frame);
      }
    }
    if (sighting) session_.point_at_sighting(frame, *sighting);
    workbench_.show_message(QString("Stopped at frame %1: ").arg(frame) + causes.join("; ") +
                            (sighting ? QString(", by sighting %1").arg(*sighting) : ""));
  }

  Workbench& workbench_;
  Session& session_;
  BreakpointPanel* panel_ = nullptr;
  OverridePanel* overrides_;
  std::vector<Breakpoint> breakpoints_;
  std::vector<std::vector<std::size_t>> hits_of_each_;
  std::vector<std::size_t> hits_;  ///< of those that are enabled
};

}  // namespace

void attach_breakpoints(Workbench& workbench) { new BreakpointsPart(workbench); }

}  // namespace slamscope
