#include "app/world/world_editing.h"

#include <QAction>
#include <QGridLayout>
#include <QLabel>
#include <QMainWindow>
#include <QToolButton>

#include "app/window/workbench.h"
#include "core/parameters/keys.h"
#include "core/parameters/model_table.h"
#include "core/platform/input_error.h"
#include "core/sim/driver.h"
#include "core/sim/world.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/lessons/lesson_link.h"
#include "widgets/map/map_view.h"
#include "widgets/world/drive_tool.h"
#include "widgets/world/landmark_tool.h"
#include "widgets/world/wall_tool.h"
#include "widgets/world/waypoint_tool.h"

namespace slamscope {
namespace {

/// Shows the tools what the parameters describe, and turns their wishes into changes of parameters.
class WorldEditor : public QObject {
 public:
  explicit WorldEditor(Workbench& workbench)
      : QObject(&workbench.window()), workbench_(workbench), session_(workbench.session()) {
    auto* const tools = new QWidget;
    tools->setObjectName("world_tools");
    buttons_ = new QGridLayout(tools);
    buttons_->setSpacing(4);
    buttons_->addWidget(make_heading("Edit the world"), 0, 0, 1, 4);
    workbench.workspaces().add_panel(Workspace::teach, Side::left, tools);
    add_mode(landmarks_, tr("Edit Landmarks"), "Landmarks", "Shift+L",
             tr("Place, drag and delete the true landmarks"));
    add_mode(waypoints_, tr("Edit Route"), "Route", "Shift+R",
             tr("Click the waypoints that the robot drives to"));
    add_mode(walls_, tr("Draw Walls"), "Walls", "Shift+W",
             tr("Draw walls; the sensor becomes a scanner that sees them"));
    add_mode(drive_, tr("Drive with the Arrow Keys"), "Drive", "Shift+K",
             tr("Steer the robot yourself; the drive is recorded"));
    QAction* const empty = workbench.add_action(Menu::open, tr("&New Empty World"), QKeySequence::New,
                                                [this] { start_empty_world(); });
    empty->setObjectName("new_world");
    add_button(empty, "Empty world", 2, 0, 2);
    clear_ = workbench_.add_action(Menu::none, tr("&Clear the World"), QKeySequence("Shift+Del"), [this] {
      const Assignments nothing =
          sees_walls() ? sim::with_walls(parameters(), {}) : sim::with_landmarks(parameters(), {});
      session_.set_parameters(real_changes(nothing), tr("Clear the world"));
    });
    reseed_ = workbench_.add_action(Menu::none, tr("&New Noise"), QKeySequence("Shift+N"), [this] {
      const auto seed = (parameters()[key::sim::seed] + 1LL) % (1LL << 31);
      session_.set_parameters({{key::sim::seed, std::to_string(seed)}}, tr("New noise"));
    });
    add_button(reseed_, "New noise", 2, 2, 2);
    connect_tools();
    connect(&session_, &Session::parameters_changed, this, &WorldEditor::refresh);
    connect(&session_, &Session::run_changed, this, &WorldEditor::refresh);
    connect(&session_, &Session::source_changed, this, [this] {
      leave_mode();
      refresh();
    });
    refresh();
  }

 private:
  struct Mode {
    WorldTool* tool = nullptr;
    QAction* action = nullptr;
  };

  [[nodiscard]] const Parameters& parameters() const { return session_.parameters(); }
  [[nodiscard]] bool sees_walls() const { return table::sees_walls(parameters()); }

  void add_button(QAction* action, const QString& text, int row, int column, int span) {
    auto* const button = new QToolButton;
    action->setIconText(text);
    button->setDefaultAction(action);
    button->setObjectName(text);
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    buttons_->addWidget(button, row, column, 1, span);
  }

  /// With a short route to follow, so that there is a run from the first landmark on.
  void start_empty_world() {
    Scenario world = blank_scenario();
    world.parameters = {assign(key::sim::world, WorldLayout::placed),
                        assign(key::sim::driver, DriverKind::waypoints),
                        {key::sim::waypoints, "6 0; 6 5; 0 5; 0 0"},
                        {key::sensor::max_range, "4"}};
    world.view = {{"workspace", "teach"}, {"area", "-5,-4,11,9"}, {"frame", "1000000"}};
    if (!workbench_.open({.scenario = world})) return;
    session_.when_settled(this, [this] { enter_mode(landmarks_); });
  }

  void add_mode(WorldTool& tool, const QString& text, const QString& button, const char* shortcut,
                const QString& tip) {
    QAction* action = workbench_.add_action(Menu::none, text, QKeySequence(shortcut), [this, &tool] {
      active_ == &tool ? leave_mode() : enter_mode(tool);
    });
    action->setCheckable(true);
    action->setStatusTip(tip);
    action->setToolTip(tip + " (" + shortcut + ")");
    add_button(action, button, 1, static_cast<int>(modes_.size()), 1);
    modes_.push_back({&tool, action});
    connect(&tool, &WorldTool::gesture_ended, this, [this] { session_.end_gesture(); });
    connect(&tool, &WorldTool::left, this, [this, &tool, action] {
      action->setChecked(false);
      if (active_ == &tool) active_ = nullptr;
    });
  }

  void enter_mode(WorldTool& tool) {
    workbench_.map().set_tool(&tool);
    active_ = &tool;
    if (&tool == &drive_) {
      if (!sim::is_driven_by(parameters(), DriverKind::keys)) restart_drive();
      show_end();
    }
    refresh();
  }

  void leave_mode() {
    if (active_ != nullptr) workbench_.map().set_tool(nullptr);
  }

  void connect_tools() {
    connect(&landmarks_, &LandmarkTool::edited, this, [this](const auto& landmarks, const QString& label) {
      edit(sim::with_landmarks(parameters(), landmarks), label);
    });
    connect(&waypoints_, &WaypointTool::edited, this, [this](const auto& waypoints, const QString& label) {
      edit(sim::with_waypoints(parameters(), waypoints), label);
      show_end();
    });
    connect(&walls_, &WallTool::edited, this, [this](const auto& walls, const QString& label) {
      edit(sim::with_walls(parameters(), walls), label);
    });
    connect(&drive_, &DriveTool::restart_wanted, this, &WorldEditor::restart_drive);
    connect(&drive_, &DriveTool::step_wanted, this, [this](sim::Keys keys, bool repeat) {
      if (repeat && session_.computing()) return;
      guarded([&] { edit(sim::with_drive_step(parameters(), keys), tr("Drive")); });
      show_end();
    });
  }

  /// Without the values that stay as they are, which the panel would mark as changed.
  [[nodiscard]] Assignments real_changes(Assignments changes) const {
    std::erase_if(changes, [&](const auto& change) { return parameters().is(change.first, change.second); });
    return changes;
  }

  void edit(const Assignments& changes, const QString& label) {
    session_.set_parameters(real_changes(changes), label, "world");
  }

  void restart_drive() {
    session_.set_parameters(real_changes(sim::with_new_drive()), tr("Start a new drive"));
  }

  void show_end() {
    session_.set_playing(false);
    session_.seek(Session::last_frame);
  }

  /// A list that was typed in may not be readable. Editing it by mouse would lose it.
  void guarded(const std::function<void()>& work) {
    try {
      work();
    } catch (const InputError& error) {
      leave_mode();
      workbench_.show_error(QString::fromUtf8(error.what()));
    }
  }

  void refresh() {
    const bool simulated = session_.source() && !session_.source()->recorded;
    for (const Mode& mode : modes_) {
      mode.action->setEnabled(simulated && !(mode.tool == &landmarks_ && sees_walls()));
      if (mode.tool == active_ && !mode.action->isEnabled()) leave_mode();
      mode.action->setChecked(mode.tool == active_);
    }
    clear_->setEnabled(simulated);
    reseed_->setEnabled(simulated);
    if (active_ != nullptr) guarded([this] { show_world(); });
  }

  /// A map file's landmarks are known from the run, as only the worker reads files.
  [[nodiscard]] std::vector<TrueLandmark> world() const {
    const bool from_file = !parameters()[key::sim::map].empty() && session_.run();
    return sim::describe_world(parameters(), from_file ? &session_.run()->log() : nullptr);
  }

  void show_world() {
    const std::vector<TrueLandmark> landmarks = world();
    std::vector<Segment> walls;
    for (const TrueLandmark& landmark : landmarks) {
      if (landmark.extent) walls.push_back(*landmark.extent);
    }
    std::vector<std::string> notices;
    const bool has_route = sim::is_driven_by(parameters(), DriverKind::waypoints);
    waypoints_.show({parameters()[key::start::x], parameters()[key::start::y]},
                    has_route ? sim::listed_route(parameters(), landmarks, notices) : std::vector<Point>());
    walls_.show(std::move(walls));
    landmarks_.show(landmarks, parameters()[key::sensor::kind] == SightingKind::tag);
    drive_.show(sim::Robot(parameters(), nullptr).kind());
    workbench_.map().update();
  }

  Workbench& workbench_;
  Session& session_;
  LandmarkTool landmarks_;
  WaypointTool waypoints_;
  WallTool walls_;
  DriveTool drive_;
  std::vector<Mode> modes_;
  WorldTool* active_ = nullptr;
  QGridLayout* buttons_ = nullptr;
  QAction* clear_ = nullptr;
  QAction* reseed_ = nullptr;
};

}  // namespace

void attach_world_editing(Workbench& workbench) { new WorldEditor(workbench); }

}  // namespace slamscope
