#pragma once

#include <QApplication>
#include <QTest>

#include <gtest/gtest.h>

#include "app/features/features.h"
#include "app/window/main_window.h"
#include "tests/gui_support/panels.h"
#include "tests/gui_support/window.h"

namespace slamscope::test {

/// A window of a laptop's size, on screen and active, so that shortcuts work.
class WindowFixture : public testing::Test {
 protected:
  WindowFixture() {
    window.resize(1366, 768);
    window.show();
    activate(window);
  }

  static void activate(QWidget& top) {
    top.activateWindow();
    wait_until([&] { return QApplication::activeWindow() == &top; });
  }

  void open(const std::string& name, const Assignments& flags = {}, std::size_t frame = 0) {
    session.open({.name = name, .flags = flags, .play = false});
    session.seek(frame);
    settle(session);
  }

  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
    QTest::keyClick(&window, key, modifiers);
    settle(session);
  }

  void click(const QString& button) {
    click_button(window, button);
    settle(session);
  }

  void turn_to(const QString& tab) {
    click_tab(window, tab);
    settle(session);
  }

  MainWindow window{all_features()};
  Session& session = window.session();
};

}  // namespace slamscope::test
