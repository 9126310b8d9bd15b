#pragma once

#include <QAbstractButton>
#include <QApplication>
#include <QLineEdit>
#include <QMessageBox>
#include <QSlider>
#include <QTest>

#include <gtest/gtest.h>

#include "app/features/features.h"
#include "tests/gui_support/panels.h"
#include "tests/gui_support/window.h"
#include "tests/support/files.h"
#include "widgets/map/map_view.h"
#include "widgets/notices/banner.h"

namespace slamscope {

class WindowTest : public testing::Test {
 protected:
  ~WindowTest() override { set_theme(false); }

  void open(const std::string& name = "slam", const Assignments& flags = {}) {
    test::open_and_settle(window, name, flags);
  }

  void press(int key, Qt::KeyboardModifiers modifiers = {}) {
    QWidget* focus = window.focusWidget();
    QTest::keyClick(focus != nullptr ? focus : &window, static_cast<Qt::Key>(key), modifiers);
    test::settle(session);
  }

  void click(QWidget* widget, const QPointF& position = {}) {
    QTest::mouseClick(widget, Qt::LeftButton, {}, position.toPoint());
    test::settle(session);
  }

  void drag(QWidget* widget, const QPoint& from, const QPoint& to) {
    QTest::mousePress(widget, Qt::LeftButton, {}, from);
    for (int i = 1; i <= 4; ++i) QTest::mouseMove(widget, from + (to - from) * i / 4);
    QTest::mouseRelease(widget, Qt::LeftButton, {}, to);
    test::settle(session);
  }

  static void turn_wheel(QWidget* widget, const QPointF& at, int notches) {
    QWheelEvent event(at, widget->mapToGlobal(at), {}, {0, 120 * notches}, Qt::NoButton, {},
                      Qt::NoScrollPhase, false);
    QApplication::sendEvent(widget, &event);
  }

  template <class Control>
  Control* control(const char* parameter_name) {
    const auto rows = window.findChildren<QWidget*>(parameter_name);
    if (std::ranges::none_of(rows, &QWidget::isVisible)) test::find_and_run(window, parameter_name);
    return test::part<QWidget>(window, parameter_name).findChild<Control*>();
  }

  void type_value(const char* parameter_name, const QString& text) {
    auto* box = control<QLineEdit>(parameter_name);
    box->setFocus();
    box->selectAll();
    QTest::keyClicks(box, text);
    press(Qt::Key_Return);
  }

  /// Answers the next question box.
  void answer(QMessageBox::StandardButton button) {
    QTimer::singleShot(0, &window, [this, button] {
      auto* box = window.findChild<QMessageBox*>();
      ASSERT_NE(box, nullptr);
      QTest::mouseClick(box->button(button), Qt::LeftButton);
    });
  }

  QString banner(const char* name) { return window.findChild<Banner*>(name)->text(); }

  /// The pixels of a widget that have about this colour.
  static QList<QPoint> pixels_of(QWidget& widget, const QColor& colour) {
    const QImage image = widget.grab().toImage();
    QList<QPoint> found;
    for (int y = 0; y < image.height(); ++y) {
      for (int x = 0; x < image.width(); ++x) {
        const QRgb pixel = image.pixel(x, y);
        const int difference = std::abs(qRed(pixel) - colour.red()) +
                               std::abs(qGreen(pixel) - colour.green()) +
                               std::abs(qBlue(pixel) - colour.blue());
        if (difference < 24) found.append({x, y});
      }
    }
    return found;
  }

  test::ScratchFolder folder;
  MainWindow window{all_features()};
  Session& session = window.session();
  MapView& map = window.map();
};

}  // namespace slamscope
