#include <QAction>
#include <QComboBox>
#include <QMainWindow>
#include <QToolBar>
#include <algorithm>
#include <deque>
#include <span>

#include "app/debugger/debugger.h"
#include "app/window/documents.h"
#include "app/window/workbench.h"
#include "widgets/inspector/step_overlay.h"
#include "widgets/map/map_view.h"

namespace slamscope {
namespace {

enum class Stride { frame, phase, sighting };

/// Moves through the steps inside frames. The session's step is the last of the stretch on show, as the map
/// draws the belief after it.
class Stepping : public QObject {
 public:
  explicit Stepping(Workbench& workbench)
      : QObject(&workbench.window()),
        workbench_(workbench),
        session_(workbench.session()),
        box_(new QComboBox) {
    box_->setObjectName("step_by");
    box_->setAccessibleName("Step by");
    box_->setToolTip("How far Left and Right step: a frame, one phase of it, or one sighting (S)");
    box_->setFocusPolicy(Qt::TabFocus);
    box_->addItems({"Step by frame", "Step by phase", "Step by sighting"});
    QAction* const in_toolbar = workbench.toolbar().addWidget(box_);
    const auto offer = [this, in_toolbar] {
      const Workspace workspace = workbench_.workspaces().current();
      in_toolbar->setVisible(workspace == Workspace::debug || workspace == Workspace::teach ||
                             stride() != Stride::frame);
    };
    offer();
    connect(&workbench.workspaces(), &Workspaces::changed, this, offer);
    connect(box_, &QComboBox::currentIndexChanged, this, offer);
    workbench.documents().add_view_keeper(
        {[this](Assignments& view) {
           if (stride() != Stride::frame) view["step_by"] = stride() == Stride::phase ? "phase" : "sighting";
         },
         [this](const Assignments& view) {
           if (view.contains("workspace") && !view.contains("step_by"))
             box_->setCurrentIndex(static_cast<int>(Stride::frame));
           if (view.contains("step_by"))
             box_->setCurrentIndex(
                 static_cast<int>(view.at("step_by") == "phase" ? Stride::phase : Stride::sighting));
         }});
    connect(box_, &QComboBox::currentIndexChanged, this, [this] { change_stride(); });
    workbench.add_action(Menu::none, "&Step by Frame, Phase or Sighting", Qt::Key_S,
                         [this] { box_->setCurrentIndex((box_->currentIndex() + 1) % box_->count()); });
    workbench.set_stepper([this](int direction) { return step(direction); });
    workbench.map().add_overlay([this](MapPainter& painter) { paint(painter); });
  }

 private:
  [[nodiscard]] Stride stride() const { return static_cast<Stride>(box_->currentIndex()); }
  [[nodiscard]] const std::vector<Step>& steps() const { return session_.snapshot()->steps; }

  /// The far end, in `direction`, of the stretch that holds step `index`.
  [[nodiscard]] int end_of_stretch(int index, int direction) const {
    const auto continues = [&](int next) {
      return next >= 0 && next < std::ssize(steps()) && steps()[next].phase == steps()[index].phase;
    };
    while (stride() == Stride::phase && continues(index + direction)) index += direction;
    return index;
  }

  void change_stride() {
    if (stride() == Stride::frame) session_.select_step(Session::whole_frame);
    workbench_.show_message(box_->currentText() + " with Left and Right");
    workbench_.map().update();
  }

  /// A step needs the frame's list of steps, which may still be on its way, so key presses queue.
  bool step(int direction) {
    constexpr std::size_t longest_queue = 8;  // a held key must not run on long after its release
    if (stride() == Stride::frame) return false;
    if (waiting_.size() < longest_queue) {
      waiting_.push_back(direction);
      if (waiting_.size() == 1) take_next();
    }
    return true;
  }

  void take_next() {
    session_.request(this, {.steps = true});
    session_.when_settled(this, [this] {
      if (session_.snapshot()) waiting_.front() > 0 ? forward() : back();
      waiting_.pop_front();
      waiting_.empty() ? session_.request(this, {}) : take_next();
    });
  }

  void forward() {
    const int next = session_.step() + 1;
    if (session_.current_step() != nullptr && next < std::ssize(steps())) {
      session_.select_step(end_of_stretch(next, +1));
    } else if (session_.frame() + 1 < session_.frame_count()) {
      session_.seek(session_.frame() + 1, 0);
    }
  }

  void back() {
    const int first = session_.current_step() != nullptr ? end_of_stretch(session_.step(), -1)
                                                         : static_cast<int>(steps().size());
    if (first > 0) {
      session_.select_step(first - 1);
    } else if (session_.frame() > 0) {
      session_.seek(session_.frame() - 1, Session::last_step);
    }
  }

  void paint(MapPainter& painter) const {
    if (session_.current_step() == nullptr) return;
    const int last = session_.step();
    const int first = end_of_stretch(last, -1);
    paint_steps(painter, std::span(steps()).subspan(first, last - first + 1));
  }

  Workbench& workbench_;
  Session& session_;
  QComboBox* box_;
  std::deque<int> waiting_;
};

}  // namespace

void attach_stepping(Workbench& workbench) { new Stepping(workbench); }

}  // namespace slamscope
