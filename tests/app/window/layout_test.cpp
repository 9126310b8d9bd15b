#include <QDialog>
#include <QLabel>
#include <QTabWidget>
#include <QToolButton>

#include "tests/app/window/window_test.h"
#include "tests/gui_support/clipping.h"
#include "widgets/common/disclosure.h"
#include "widgets/plots/plot_stack.h"
#include "widgets/signals/signal_board.h"

namespace slamscope {
namespace {

struct Screen {
  QSize size;
  bool is_dark = false;
};

std::ostream& operator<<(std::ostream& out, const Screen& screen) {
  return out << screen.size.width() << (screen.is_dark ? "Dark" : "");
}

class LayoutTest : public WindowTest, public testing::WithParamInterface<Screen> {
 protected:
  void expect_whole(QWidget& top, const QString& where) {
    test::wait_for_jobs(window);
    EXPECT_EQ(test::layout_faults(top).join("; ").toStdString(), "") << where.toStdString();
    const QSize room = GetParam().size;
    EXPECT_TRUE(top.minimumSizeHint().width() <= room.width() &&
                top.minimumSizeHint().height() <= room.height())
        << where.toStdString();
    if (const QString pictures = qEnvironmentVariable("SLAMSCOPE_TEST_PICTURES"); !pictures.isEmpty())
      top.grab().save(
          QString("%1/%2-%3-%4.png").arg(pictures).arg(room.width()).arg(GetParam().is_dark).arg(where));
  }

  /// With every disclosure open too.
  void walk_pages(QWidget& top, const QString& where) {
    expect_whole(top, where);
    for (QToolButton* fold : top.findChildren<QToolButton*>()) {
      if (fold->isVisible() && dynamic_cast<Disclosure*>(fold->parent()) != nullptr)
        static_cast<Disclosure*>(fold->parent())->set_open(true);
    }
    expect_whole(top, where + " unfolded");
    for (QTabWidget* tabs : top.findChildren<QTabWidget*>()) {
      for (int tab = 1; tabs->isVisible() && tab < tabs->count(); ++tab) {
        if (!tabs->isTabVisible(tab)) continue;
        tabs->setCurrentIndex(tab);
        expect_whole(top, where + " " + tabs->tabText(tab));
      }
    }
  }

  void walk_workspaces(const QString& where) {
    for (const char* workspace : workspace_names) {
      test::click_tab(window, workspace);
      walk_pages(window, where + " " + workspace);
    }
  }

  void SetUp() override {
    set_theme(GetParam().is_dark);
    window.resize(GetParam().size);
  }
};

TEST_P(LayoutTest, NoWorkspaceCutsOrOverlapsALabel) {
  open("clutter", {{"sim.steps", "120"}});
  window.trigger("show_start_page");
  expect_whole(window, "start");
  session.pin();
  session.set_parameters({{"association.method", "nearest"},
                          {"sensor.sigma_range", "0.0123456"},
                          {"debug.breakpoints", "nis 12.5"}});
  session.seek(100);
  test::settle(session);
  session.select_landmark(session.snapshot()->belief.landmarks.at(0).id);
  window.findChild<SignalBoard*>()->set_plots(
      parse_plots("pose.x, truth.x; histogram nis; pose.y vs pose.x"));
  window.trigger("debug_own_filter");
  walk_workspaces("clutter");
  press(Qt::Key_F, Qt::ControlModifier);
  for (const PlotStack::Page& page : window.plots().pages()) {
    window.plots().turn_to(page.is_offered ? page.widget : nullptr);
    expect_whole(window, page.key);
  }

  open("faulty-robot", {{"sim.steps", "300"}});
  press(Qt::Key_D, Qt::ControlModifier);
  test::wait_for_jobs(window);
  test::click_button(window, "apply_findings");
  walk_workspaces("faulty");
  open("room", {{"sim.steps", "30"}});
  walk_workspaces("room");
  press(Qt::Key_F11);
  window.showNormal();
  window.resize(GetParam().size);
  expect_whole(window, "presenting");
  EXPECT_GE(map.width() * map.height(), 0.8 * window.width() * window.height());
}

TEST_P(LayoutTest, NoDialogCutsOrOverlapsALabel) {
  open("clutter", {{"sim.steps", "40"}});
  for (const char* command :
       {"Scenario Gallery", "Find Anything", "Monte-Carlo", "Linearization View", "Keyboard and Mouse",
        "Manual", "Export a Film", "Capture This View as a Step"}) {
    QAction* const action = test::find_action(window, command);
    ASSERT_NE(action, nullptr) << command;
    bool is_done = false;
    QTimer::singleShot(0, &window, [&] {  // some run an event loop of their own
      is_done = true;
      for (QDialog* opened : window.findChildren<QDialog*>()) {
        if (!opened->isVisible()) continue;
        opened->resize(opened->size()
                           .expandedTo(GetParam().size * 0.8)
                           .boundedTo(GetParam().size));  // the test's screen is tiny
        walk_pages(*opened, command);
        return void(opened->close());
      }
      ADD_FAILURE() << "no dialog for " << command;
    });
    action->trigger();
    test::wait_until([&] { return is_done; });
  }
}

INSTANTIATE_TEST_SUITE_P(Screens, LayoutTest,
                         testing::Values(Screen{{1366, 768}}, Screen{{1366, 768}, true}, Screen{{1920, 1080}},
                                         Screen{{1920, 1080}, true}),
                         testing::PrintToStringParamName());

TEST(LayoutFaults, CutLabelsAndAnOverlapAreCaught) {
  QWidget top;
  for (const char* text : {"5360", "metres"}) (new QLabel(text, &top))->setGeometry(0, 0, 12, 20);
  top.show();
  EXPECT_EQ(test::layout_faults(top).size(), 3);
}

}  // namespace
}  // namespace slamscope
