#include "tests/gui_support/panels.h"

#include <QAbstractButton>
#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QTabBar>
#include <QTest>

#include <gtest/gtest.h>

namespace slamscope::test {

void click_tab(QWidget& window, const QString& title) {
  QCoreApplication::processEvents();
  for (QTabBar* bar : window.findChildren<QTabBar*>()) {
    for (int index = 0; bar->isVisible() && index < bar->count(); ++index) {
      if (bar->tabText(index) != title || !bar->isTabVisible(index)) continue;
      QTest::mouseClick(bar, Qt::LeftButton, {}, bar->tabRect(index).center());
      QTest::qWait(1);
      return;
    }
  }
  FAIL() << "no tab " << title.toStdString();
}

void click_button(QWidget& window, const QString& name) {
  QCoreApplication::processEvents();
  for (QAbstractButton* button : window.findChildren<QAbstractButton*>(name)) {
    if (!button->isVisible() || !button->isEnabled()) continue;
    return QTest::mouseClick(button, Qt::LeftButton, {},
                             QPoint(8, button->height() / 2));  // hits a check box too
  }
  FAIL() << "no button to click: " << name.toStdString();
}

void pick_entry(QComboBox& box, const QString& text) {
  const int wanted = box.findText(text);
  for (int presses = 0; presses < box.count() && box.currentIndex() != wanted; ++presses) {
    QTest::keyClick(&box, wanted > box.currentIndex() ? Qt::Key_Down : Qt::Key_Up);
  }
  ASSERT_EQ(box.currentText().toStdString(), text.toStdString());
}

void type_file_name(QWidget& window, const QString& path) {
  QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);  // earlier dialogs
  auto& name = part<QLineEdit>(part<QFileDialog>(window), "fileNameEdit");
  name.setText(path);
  QTest::keyClick(&name, Qt::Key_Return);
}

}  // namespace slamscope::test
