#include <QApplication>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>
#include <QTimer>
#include <QXmlStreamReader>
#include <sstream>

#include <gmock/gmock.h>

#include "app/cli/command_line.h"
#include "tests/bag_support/ros_messages.h"
#include "tests/gui_support/window_fixture.h"
#include "tests/support/files.h"
#include "widgets/common/qt_text.h"
#include "widgets/import/import_dialog.h"
#include "widgets/notices/banner.h"

namespace slamscope::test {
namespace {

class FilesInTheWindow : public WindowFixture {
 protected:
  void record(const std::function<void(BagWriter&, double, double)>& add, int steps = 20) {
    BagWriter bag(bag_file, {});
    for (int i = 0; i <= steps; ++i) add(bag, drive_start + i / 10.0, i / 10.0);
  }

  template <class Widget>
  Widget& wait_for() {
    Widget* found = nullptr;
    wait_until([&] { return (found = qobject_cast<Widget*>(QApplication::activeModalWidget())) != nullptr; });
    if (found == nullptr) throw std::runtime_error("no dialog came");
    return *found;
  }

  bool is_offered() {
    return std::ranges::any_of(window.findChildren<QWidget*>("remedy_import.messages"), &QWidget::isVisible);
  }

  ScratchFolder scratch;
  std::filesystem::path bag_file = scratch / "bag/run.mcap";
};

TEST_F(FilesInTheWindow, TheWheelsSizeIsAskedFor) {
  record([](BagWriter& bag, double time, double t) { add_wheels(bag, time, 10.5 * t, 10.5 * t); });
  session.open({.name = bag_file, .play = false});
  auto& dialog = wait_for<QDialog>();
  for (QDoubleSpinBox* box : dialog.findChildren<QDoubleSpinBox*>()) {
    box->selectAll();
    QTest::keyClicks(box, box->accessibleName() == "Track" ? "0.4" : "0.1");
  }
  QTest::keyClick(&dialog, Qt::Key_Return);
  settle(session);
  EXPECT_NEAR(session.run()->last.pose.x(), 2.1, 1e-6);
}

TEST_F(FilesInTheWindow, ABagThatIsOpenedByItsMetadataHasItsFoldersName) {
  record([](BagWriter& bag, double time, double t) { add_odometry(bag, "/odom", time, {t, 0, 0}); });
  open(scratch.write("bag/metadata.yaml",
                     "rosbag2_bagfile_information:\n  relative_file_paths: [run.mcap]\n"));
  EXPECT_EQ(session.source()->scenario.name, "bag");
}

TEST_F(FilesInTheWindow, AFittedWheelSizeIsCorrectedFromItsNotice) {
  record(
      [](BagWriter& bag, double time, double t) {
        add_wheels(bag, time, 10.5 * t, 10.5 * t);
        add_odometry(bag, "/ground_truth", time, {t, 0, 0});
      },
      100);
  open(bag_file, {{"import.track", "0.4"}, {"import.topics", "odometry=/joint_states"}});
  QCoreApplication::processEvents();
  QTimer::singleShot(0, &window, [&] {
    auto* const radius = QApplication::activeModalWidget()->findChild<QDoubleSpinBox*>();
    QTest::keyClicks(radius, "0.1");
    QTest::keyClick(radius, Qt::Key_Return);
  });
  QTest::mouseClick(&part<QAbstractButton>(window, "remedy_import.wheel_radius"), Qt::LeftButton);
  settle(session);
  EXPECT_NEAR(session.run()->last.pose.x(), 10.5, 1e-6);
}

TEST_F(FilesInTheWindow, TheNoticeOfAMissingDefinitionHasItsButton) {
  record([](BagWriter& bag, double time, double) {
    add_odometry(bag, "/odom", time, {0, 0, 0});
    add_beacon(bag, time, "", 2, 0);
  });
  scratch.write("ws/src/lab_msgs/msg/Beacons.msg", "Header header\nSeen[] seen\n");
  scratch.write("ws/src/lab_msgs/msg/Seen.msg", "string id\nfloat32 range\nfloat32 bearing\n");
  open(bag_file);
  QCoreApplication::processEvents();
  auto& button = part<QAbstractButton>(window, "remedy_import.messages");
  ASSERT_TRUE(button.isVisible());
  EXPECT_FALSE(part<MessageView>(window, "notice").text().contains("import."));
  QTimer::singleShot(0, &window, [&] { type_file_name(window, path_to_qt(scratch / "ws")); });
  QTest::mouseClick(&button, Qt::LeftButton);
  settle(session);
  EXPECT_EQ(session.run()->last.landmarks.size(), 1U);
  EXPECT_FALSE(is_offered());
}

TEST_F(FilesInTheWindow, TheErrorOfAMissingDefinitionHasItsButton) {
  record([](BagWriter& bag, double time, double) {
    add_odometry(bag, "/odom", time, {0, 0, 0});
    add_beacon(bag, time, "", 2, 0);
  });
  scratch.write("bag/beacons.recipe",
                "[recipe]\nversion = 1\n[seen]\ntopic = /beacons\nid = seen.id\nrange = seen.range\n"
                "bearing = seen.bearing\n");
  scratch.write("ws/src/lab_msgs/msg/Beacons.msg", "Header header\nSeen[] seen\n");
  scratch.write("ws/src/lab_msgs/msg/Seen.msg", "string id\nfloat32 range\nfloat32 bearing\n");
  session.open({.name = bag_file, .play = false});
  wait_until([&] { return is_offered(); });
  auto& button = part<QAbstractButton>(part<Banner>(window, "error_banner"), "remedy_import.messages");
  ASSERT_EQ(session.run(), nullptr);
  QTimer typist;  // the dialog opens only once a job has read the bag's scenario
  QObject::connect(&typist, &QTimer::timeout, [&] {
    if (QApplication::activeModalWidget() == nullptr) return;
    typist.stop();
    type_file_name(window, path_to_qt(scratch / "ws"));
  });
  typist.start(10);
  QTest::mouseClick(&button, Qt::LeftButton);
  wait_until([&] { return session.run() != nullptr; });
  settle(session);
  EXPECT_EQ(session.run()->last.landmarks.size(), 1U);
  EXPECT_FALSE(is_offered());
}

TEST_F(FilesInTheWindow, ATopicsClockIsChosenBesideTheTopics) {
  record([](BagWriter& bag, double time, double t) {
    add_odometry(bag, "/odom", time, {t, 0, 0}, {0, 0}, 0.5);
  });
  open(bag_file);
  EXPECT_NEAR(session.run()->log().frames[0].time, 0.5, 1e-6);
  click("change_import.topics");
  auto& dialog = wait_for<ImportDialog>();
  for (QComboBox* box : dialog.findChildren<QComboBox*>()) {
    if (box->accessibleName() == "Clock") pick_entry(*box, "Receive times");
  }
  QTest::keyClick(&dialog, Qt::Key_Return);
  settle(session);
  EXPECT_EQ(session.run()->log().frames[0].time, 0);
}

TEST_F(FilesInTheWindow, ExportingTheTablesAsksBeforeItReplacesAFile) {
  open("slam", {{"sim.steps", "5"}});
  const auto file = scratch.write("out/landmarks.csv", "mine");
  for (const auto answer : {QMessageBox::Cancel, QMessageBox::Yes}) {
    bool was_asked = false;
    QTimer answering;
    QObject::connect(&answering, &QTimer::timeout, [&] {
      auto* const box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
      if (box == nullptr) return;
      was_asked = box->text().contains("landmarks.csv");
      EXPECT_EQ(read_text(file), "mine");
      QTest::mouseClick(box->button(answer), Qt::LeftButton);
    });
    answering.start(10);
    activate(window);
    QTimer::singleShot(0, &window, [&] { type_file_name(window, path_to_qt(scratch / "out")); });
    QTest::keyClick(&window, Qt::Key_S, Qt::ControlModifier | Qt::AltModifier);
    wait_until([&] { return was_asked; });
  }
  wait_until([&] { return std::filesystem::exists(scratch / "out/scenario.ini"); });
  EXPECT_THAT(read_text(file), testing::StartsWith("id,x,y"));
}

TEST_F(FilesInTheWindow, ExportsKeepEveryDigitAndStayValidXml) {
  const std::string log = scratch.write("log.csv",
                                        "time,v,omega,true_x,true_y,true_theta,id,range,bearing\n0,1,0,0,"
                                        "5412345.678,0,\x1B[31melm,2,0\n1,1,0,1,5412345.778,0,,,\n");
  std::ostringstream out;
  ASSERT_EQ(run_command_line({"render", log, "--plot", "truth.y", "--to", scratch / "out.csv"}, out, out,
                             all_features()),
            0)
      << out.str();
  EXPECT_THAT(read_text(scratch / "out.csv"), testing::HasSubstr(",5412345.778,"));
  ASSERT_EQ(run_command_line({"render", log, "--to", scratch / "out.svg"}, out, out, all_features()), 0)
      << out.str();
  EXPECT_THAT(read_text(scratch / "out.svg"), testing::HasSubstr("[31melm"));
  QXmlStreamReader xml(to_qt(read_text(scratch / "out.svg")));
  while (!xml.atEnd()) xml.readNext();
  EXPECT_FALSE(xml.hasError());
}

}  // namespace
}  // namespace slamscope::test
