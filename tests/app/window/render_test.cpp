#include <QFileDialog>
#include <QImageReader>
#include <QRegularExpression>
#include <QScopeGuard>
#include <QStandardPaths>
#include <QSvgRenderer>
#include <sstream>

#include "app/cli/command_line.h"
#include "app/features/features.h"
#include "tests/app/window/window_test.h"
#include "widgets/common/qt_text.h"

namespace slamscope {
namespace {

class RenderTest : public testing::Test {
 protected:
  int render(const std::string& name, std::vector<std::string> more = {}) {
    more.insert(more.begin(), {"render", "slam", "--sim.steps=150", "--to", (folder / name).string()});
    std::ostringstream out;
    return run_command_line(more, out, err, all_features());
  }
  QImage image(const std::string& name) { return QImage(to_qt((folder / name).string())); }

  test::ScratchFolder folder;
  std::ostringstream err;
};

TEST_F(RenderTest, PicturesHaveTheSizeAndFrameAskedFor) {
  ASSERT_EQ(render("end.png", {"--size", "320x200"}), 0) << err.str();
  ASSERT_EQ(render("early.png", {"--size", "320x200", "--frame", "5"}), 0);
  ASSERT_EQ(render("window.png", {"--size", "400x300", "--window"}), 0);
  EXPECT_EQ(image("end.png").size(), QSize(320, 200));
  EXPECT_NE(image("end.png"), image("early.png"));
  EXPECT_EQ(image("window.png").size(), QSize(400, 300));
}

TEST_F(RenderTest, MapsAndPlotsAreVectorDrawings) {
  ASSERT_EQ(render("plot.svg", {"--plot", "consistency"}), 0) << err.str();
  const std::string svg = test::read_text(folder / "plot.svg");
  EXPECT_TRUE(QSvgRenderer(QByteArray::fromStdString(svg)).isValid());
  EXPECT_NE(svg.find("Pose NEES"), std::string::npos);
  EXPECT_EQ(svg.find("<image"), std::string::npos);
  ASSERT_EQ(render("map.pdf"), 0);
  EXPECT_TRUE(test::read_text(folder / "map.pdf").starts_with("%PDF"));
}

TEST_F(RenderTest, BadOptionsAreRefusedAndLeaveTheFile) {
  folder.write("kept.png", "mine");
  for (const char* option : {"--frame=151", "--frame=1.5", "--size=big", "--size=0x0", "--plot=none",
                             "--hide=trees", "--theme=pink"}) {
    EXPECT_EQ(render("kept.png", {option}), exit_bad_input) << option;
  }
  EXPECT_EQ(render("map.bmp"), exit_bad_input);
  EXPECT_EQ(test::read_text(folder / "kept.png"), "mine");
}

TEST_F(RenderTest, NumberedFramesNeedNoEncoder) {
  const auto restore = qScopeGuard([path = qgetenv("PATH")] { qputenv("PATH", path); });
  qputenv("PATH", folder.path().c_str());
  EXPECT_EQ(render("run.mp4"), exit_bad_input);
  EXPECT_NE(err.str().find("need ffmpeg"), std::string::npos);
  ASSERT_EQ(render("frames/%03d.png", {"--size=200x150", "--seconds=1", "--fps=3"}), 0);
  EXPECT_NE(image("frames/000.png"), image("frames/002.png"));
  EXPECT_FALSE(image("frames/002.png").isNull());
  EXPECT_TRUE(image("frames/003.png").isNull());
  ASSERT_EQ(render("frames/%03d.png", {"--size=200x150", "--seconds=1", "--fps=2"}), 0);
  EXPECT_TRUE(image("frames/002.png").isNull()) << "left from the longer film";
}

TEST_F(RenderTest, NamesThatAreNoUtf8StayAsTyped) {
  ASSERT_EQ(render("pr\xFC.png"), 0) << err.str();
  ASSERT_EQ(render("\xE9t\xE9/%d.png", {"--size=200x150", "--seconds=1", "--fps=2"}), 0) << err.str();
  EXPECT_TRUE(std::filesystem::exists(folder / "pr\xFC.png"));
  EXPECT_TRUE(std::filesystem::exists(folder / "\xE9t\xE9/1.png"));
}

TEST_F(RenderTest, TracesInADrawingStayWithinTheAxes) {
  // The first variances are far off the top.
  ASSERT_EQ(render("plot.svg", {"--plot", "error", "--size=900x300", "--start.sigma_xy=50",
                                "--filter.task=localization"}),
            0)
      << err.str();
  int points = 0;
  for (const auto& line : QRegularExpression("<polyline[^>]*points=\"([^\"]*)\"")
                              .globalMatch(to_qt(test::read_text(folder / "plot.svg")))) {
    for (const QString& point : line.captured(1).split(' ', Qt::SkipEmptyParts)) {
      ++points;
      EXPECT_GE(point.section(',', 1).toDouble(), 0);
      EXPECT_LE(point.section(',', 1).toDouble(), 300);
    }
  }
  EXPECT_GT(points, 300);
}

TEST_F(RenderTest, FilmsGoThroughFfmpegWhateverTheirName) {
  if (QStandardPaths::findExecutable("ffmpeg").isEmpty()) GTEST_SKIP() << "ffmpeg is not installed";
  for (const char* name : {"-a b;$(c).gif", "odd.mp4"}) {
    ASSERT_EQ(render(name, {"--size=201x151", "--seconds=1", "--fps=5"}), 0) << err.str();
  }
  EXPECT_EQ(QImageReader(to_qt((folder / "-a b;$(c).gif").string())).imageCount(), 5);
  EXPECT_EQ(test::read_text(folder / "odd.mp4").substr(4, 4), "ftyp");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 2);
  EXPECT_NE(test::read_text(folder / "odd.mp4").find("colrnclx"), std::string::npos);
  ASSERT_EQ(render("fast.gif", {"--size=100x100", "--seconds=0.5", "--fps=60"}), 0) << err.str();
  EXPECT_EQ(QImageReader(to_qt((folder / "fast.gif").string())).imageCount(), 25);
}

TEST_F(WindowTest, TheMapExportsThroughItsDialog) {
  open();
  QTimer::singleShot(0, &window, [&] {
    auto* name = window.findChild<QFileDialog*>()->findChild<QLineEdit*>();
    name->setText(to_qt((folder / "picture").string()));
    QTest::keyClick(name, Qt::Key_Return);
  });
  press(Qt::Key_E, Qt::ControlModifier);
  EXPECT_EQ(QImage(to_qt((folder / "picture.png").string())).size(), 2 * map.size());
}

}  // namespace
}  // namespace slamscope
