#include <QComboBox>
#include <QInputDialog>
#include <QToolBar>
#include <algorithm>
#include <cmath>

#include "app/session/player.h"
#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "widgets/drawing/run_drawing.h"
#include "widgets/theme/icons.h"
#include "widgets/timeline/timeline.h"

namespace slamscope {
namespace {

void add_transport_buttons(MainWindow& window) {
  Session& session = window.session();
  const auto add = [&](Icon picture, const QString& text, int key, const std::function<void()>& triggered) {
    QAction* action = window.add_action(Menu::none, text, key, triggered);
    action->setIcon(icon(picture));
    window.toolbar().addAction(action);
    return action;
  };
  add(Icon::back, "Step &Back", Qt::Key_Left, [&window] { window.step(-1); });
  QAction* play = add(Icon::play, "Play or Pause", Qt::Key_Space,
                      [&session] { session.set_playing(!session.playing()); });
  add(Icon::forward, "Step For&ward", Qt::Key_Right, [&window] { window.step(1); });
  play->setAutoRepeat(false);
  QObject::connect(&session, &Session::playing_changed, play,
                   [play, &session] { play->setIcon(icon(session.playing() ? Icon::pause : Icon::play)); });
}

void add_jumps(MainWindow& window) {
  Session& session = window.session();
  window.add_action(Menu::none, "First Frame", Qt::Key_Home, [&session] { session.seek(0); });
  window.add_action(Menu::none, "Last Frame", Qt::Key_End, [&session] { session.seek(Session::last_frame); });
  window.add_action(Menu::none, "Jump Back, or a Lesson's Previous Step", Qt::Key_PageUp,
                    [&window] { window.turn_page(-1); });
  window.add_action(Menu::none, "Jump Forward, or a Lesson's Next Step", Qt::Key_PageDown,
                    [&window] { window.turn_page(1); });
  window.add_action(Menu::none, "&Go to Frame…", QKeySequence("Ctrl+J"), [&window, &session] {
    if (session.frame_count() == 0) return;
    session.set_playing(false);
    const int last = static_cast<int>(session.frame_count()) - 1;
    bool chosen = false;
    const int frame = QInputDialog::getInt(&window, "Go to frame", QString("Frame, from 0 to %1:").arg(last),
                                           static_cast<int>(session.frame()), 0, last, 1, &chosen);
    if (chosen) session.seek(frame);
  });
}

void add_speed(MainWindow& window) {
  Session& session = window.session();
  auto* box = new QComboBox;
  box->setObjectName("speed");
  box->setAccessibleName("Speed");
  box->setToolTip("Speed, against the log's own clock ([ and ])");
  box->setFocusPolicy(Qt::TabFocus);
  box->setMaxVisibleItems(play_speeds.size());
  for (const double speed : play_speeds)
    box->addItem(std::isinf(speed) ? "Fastest" : QString::number(speed) + "×");
  window.toolbar().addWidget(box);

  const auto show = [box, &session] {
    box->setCurrentIndex(static_cast<int>(
        std::lower_bound(play_speeds.begin(), play_speeds.end(), session.speed()) - play_speeds.begin()));
  };
  const auto choose = [box, &session](int index) {
    session.set_speed(play_speeds[std::clamp(index, 0, box->count() - 1)]);
  };
  show();
  QObject::connect(&session, &Session::speed_changed, box, show);
  QObject::connect(box, &QComboBox::activated, box, choose);
  window.add_action(Menu::none, "Play Slower", Qt::Key_BracketLeft, [=] { choose(box->currentIndex() - 1); });
  window.add_action(Menu::none, "Play Faster", Qt::Key_BracketRight,
                    [=] { choose(box->currentIndex() + 1); });
}

void bind_timeline(MainWindow& window) {
  Session& session = window.session();
  Timeline* timeline = &window.timeline();
  QObject::connect(timeline, &Timeline::frame_chosen, &session,
                   [&session](std::size_t frame) { session.seek(frame); });
  QObject::connect(&session, &Session::frame_changed, timeline,
                   [timeline, &session] { timeline->set_frame(session.frame()); });
  // Once every feature has marked the new run.
  QObject::connect(&session, &Session::source_changed, timeline, &Timeline::drop_empty_lanes,
                   Qt::QueuedConnection);
  QObject::connect(&session, &Session::run_changed, timeline, [timeline, &session] {
    const RunDrawing& drawing = *session.result().drawing;
    timeline->set_frames(session.run()->log().frames.size(), session.frame_count());
    timeline->set_marks("1 new", {"New landmark", &Theme::fresh, drawing.new_landmarks});
    timeline->set_marks("2 discard", {"Discarded", &Theme::discarded, drawing.discards});
    timeline->set_marks("3 loop", {"Loop closure", &Theme::matched, drawing.loop_closures});
    timeline->set_marks("4 wrong", {"Wrong match", &Theme::wrong, drawing.wrong_matches.frames});
  });
}

}  // namespace

void attach_transport(MainWindow& window) {
  add_transport_buttons(window);
  add_jumps(window);
  add_speed(window);
  bind_timeline(window);
}

}  // namespace slamscope
