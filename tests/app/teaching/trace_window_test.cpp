#include <QDialog>
#include <QLabel>
#include <QMenu>
#include <QTableWidget>

#include "core/checking/report.h"
#include "tests/gui_support/clipping.h"
#include "tests/gui_support/window_fixture.h"
#include "tests/support/files.h"
#include "tests/support/traced_ekf.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/matrix_view.h"
#include "widgets/notices/banner.h"
#include "widgets/teaching/marks_dialog.h"

namespace slamscope {
namespace {

class TraceWindow : public test::WindowFixture {
 protected:
  TraceWindow() { open("multi-sighting", {{"sim.steps", "80"}}); }

  void record(const test::TracedEkf& filter, const std::string& name = "mine.trace") {
    filter.record(*session.run()->experiment.log, folder / name);
  }

  void choose(const std::string& name) {
    press(Qt::Key_K, Qt::ControlModifier);
    test::type_file_name(window, path_to_qt(folder / name));
    activate(window);
    test::settle(session);
  }

  void use_tool(Qt::Key mnemonic, const std::filesystem::path& place) {
    QTest::keyClick(&window, Qt::Key_T, Qt::AltModifier);
    QTest::keyClick(&window.menu(Menu::tools), mnemonic);
    test::type_file_name(window, path_to_qt(place));
  }

  QString label(const QString& name) { return test::part<QLabel>(window, name).text(); }
  QString banner(const QString& name) { return test::part<Banner>(window, name).text(); }

  static bool has_red(QWidget& widget) {
    const QImage image = widget.grab().toImage();
    for (int i = 0; i < image.width() * image.height(); ++i) {
      const QColor pixel = image.pixelColor(i % image.width(), i / image.width());
      if (pixel.red() > pixel.green() + 80 && pixel.red() > pixel.blue() + 80) return true;
    }
    return false;
  }

  test::ScratchFolder folder;
};

TEST_F(TraceWindow, ADroppedTraceIsOneClickFromItsFirstWrongEntry) {
  const Pose ours = session.run()->frames.back().pose;
  record({.bugs = {"sign_in_h"}});
  test::drop_files(window, {folder / "mine.trace"});
  EXPECT_EQ(window.workspaces().current(), Workspace::debug);
  EXPECT_TRUE(banner("trace_banner").startsWith("Your filter, from mine.trace"));
  EXPECT_TRUE(label("status_verdict").contains("Yours"));
  EXPECT_EQ(label("status_gain"), "✗ wrong");
  EXPECT_EQ(label("status_innovation"), "✓ right");
  EXPECT_NE(session.run()->frames.back().pose, ours);
  EXPECT_EQ(test::layout_faults(window), QStringList());

  session.seek(50);
  click("go_to_first_fault");
  test::settle(session);
  const auto first = session.result().trace.report->stages[3].first.value_or(checking::TracePlace());
  ASSERT_NE(session.current_step(), nullptr);
  EXPECT_EQ(session.frame(), first.frame);
  EXPECT_EQ(session.current_step()->record, first.record);
  auto& top = test::part<MatrixView>(window);
  EXPECT_EQ(top.matrix().symbol, "H");
  EXPECT_FALSE(top.visibleRegion().isEmpty());
  EXPECT_TRUE(has_red(top));

  for (const Qt::Key page : {Qt::Key_2, Qt::Key_3, Qt::Key_4, Qt::Key_1}) press(page, Qt::AltModifier);
  click("close_trace");
  EXPECT_EQ(session.run()->frames.back().pose, ours);
  EXPECT_EQ(banner("trace_banner"), "");
}

TEST_F(TraceWindow, FollowsTheProgramAndKeepsItsPlace) {
  record({.bugs = {"sign_in_f"}});
  choose("mine.trace");
  session.seek(30);
  folder.write("mine.trace", "slamscope trace 9\n" + std::string(100, '\0'));
  test::wait_until([&] { return banner("error_banner").contains("version"); });
  EXPECT_EQ(label("status_predict_covariance"), "✗ wrong");
  record({});
  test::wait_until([&] { return banner("trace_banner").contains("is correct"); });
  EXPECT_EQ(label("status_predict_covariance"), "✓ right");
  EXPECT_EQ(banner("error_banner"), "");
  EXPECT_EQ(session.frame(), 30U);
  open("slam");
  EXPECT_EQ(banner("trace_banner"), "");
}

TEST_F(TraceWindow, BreakpointsStopOnTheUsersOwnErrors) {
  session.set_parameter("debug.breakpoints", "error 0.3");
  record({.bugs = {"long_step"}});
  choose("mine.trace");
  session.set_speed(1000);
  press(Qt::Key_Space);
  test::wait_until([&] { return !session.playing(); });
  const auto error_at = [&](std::size_t frame) {
    const auto& run = *session.run();
    return (run.frames[frame].pose - run.log().frames[frame].truth.value_or(Pose::Zero())).head<2>().norm();
  };
  EXPECT_GT(error_at(session.frame()), 0.3);
  EXPECT_LE(error_at(session.frame() - 1), 0.3);
}

TEST_F(TraceWindow, MarksAClassAndOpensOneOfItsTraces) {
  record({}, "a.trace");
  record({.bugs = {"no_pose_term"}}, "b.trace");
  use_tool(Qt::Key_C, folder.path());
  test::wait_until([&] { return window.findChild<MarksDialog*>() != nullptr; });
  auto& table = test::part<QTableWidget>(test::part<MarksDialog>(window));
  ASSERT_EQ(table.rowCount(), 2);
  EXPECT_EQ(table.item(0, 1)->text(), "correct");
  EXPECT_EQ(table.item(1, 6)->text(), "✗ wrong");
  const QPoint cell = table.visualItemRect(table.item(1, 0)).center();
  QTest::mouseClick(table.viewport(), Qt::LeftButton, {}, cell);
  QTest::mouseDClick(table.viewport(), Qt::LeftButton, {}, cell);
  test::settle(session);
  EXPECT_EQ(session.result().trace.file, folder / "b.trace");
}

TEST_F(TraceWindow, HandsOutTheRecordersAndAHomework) {
  use_tool(Qt::Key_R, folder.path());
  test::wait_until([&] { return std::filesystem::exists(folder / "slamscope_trace.py"); });
  activate(window);
  use_tool(Qt::Key_H, folder.path());
  test::wait_until([&] { return std::filesystem::exists(folder / "teacher/README.md"); });
  EXPECT_NE(test::read_text(folder / "student/README.md").find("80 rows of time, dt, distance"),
            std::string::npos);
}

}  // namespace
}  // namespace slamscope
