#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QRegularExpression>
#include <QSlider>
#include <QTextBlock>
#include <QTextBrowser>

#include <gmock/gmock.h>
#include <gtest/gtest-spi.h>

#include "app/window/documents.h"
#include "app/window/parts.h"
#include "core/platform/input_error.h"
#include "tests/app/teaching/lesson_claims.h"
#include "tests/gui_support/clipping.h"
#include "tests/gui_support/window_fixture.h"
#include "tests/support/files.h"
#include "widgets/common/qt_text.h"
#include "widgets/lessons/caption.h"
#include "widgets/lessons/lesson.h"
#include "widgets/lessons/lesson_view.h"
#include "widgets/map/map_view.h"
#include "widgets/notices/banner.h"
#include "widgets/parameters/parameter_row.h"

namespace slamscope {
namespace {

class Lessons : public test::WindowFixture {
 protected:
  QTextBrowser& browser() { return test::part<QTextBrowser>(test::part<QWidget>(window, "lesson_view")); }

  void click_link(const QString& target) {
    QTextCursor cursor(browser().document());
    while (cursor.charFormat().anchorHref() != target) {
      ASSERT_TRUE(cursor.movePosition(QTextCursor::NextCharacter)) << "no link " << target.toStdString();
    }
    cursor.movePosition(QTextCursor::NextCharacter);  // clear of its edge
    browser().setTextCursor(cursor);
    browser().ensureCursorVisible();
    QTest::mouseClick(browser().viewport(), Qt::LeftButton, {}, browser().cursorRect().center());
    test::settle(session);
  }

  void follow_and_verify(const QString& target) {
    click_link(target);
    verify(parse_lesson_link(target));
  }

  void verify(const LessonLink& link) {
    ASSERT_TRUE(session.run());
    EXPECT_FALSE(session.run()->failure);
    EXPECT_EQ(session.source()->scenario.name, link.scenario.value_or(session.source()->scenario).name);
    EXPECT_EQ(session.frame(), std::min(link.frame.value_or(session.frame()), session.frame_count() - 1));
    Parameters wanted = session.parameters();
    wanted.apply(link.changes);
    EXPECT_EQ(wanted, session.parameters());
    for (const auto& change : link.changes) {
      EXPECT_TRUE(wanted.applies(parameter(change.first), session.traits())) << change.first;
    }
  }

  void open_own_lesson(const std::string& markdown) {
    press(Qt::Key_L, Qt::ControlModifier);
    test::type_file_name(window, to_qt(folder.write("own.md", markdown).string()));
    activate(window);
  }

  ~Lessons() override { set_theme(false); }

  std::vector<std::string> sliders_on_screen() {
    std::vector<std::string> names;
    for (const ParameterRow* row : window.findChildren<ParameterRow*>()) {
      if (row->isVisible()) names.push_back(row->objectName().toStdString());
    }
    std::ranges::sort(names);
    return names;
  }

  test::ScratchFolder folder;
  LessonView& view = test::part<LessonView>(window);
};

TEST_F(Lessons, EveryLessonRunsOnPgDownAloneAndEveryFigureHolds) {
  static const QRegularExpression claim(R"(\*\*([^*]+)\*\*(?:<!-- (.*?) -->)?)");
  const std::vector<Lesson> lessons = builtin_lessons();
  ASSERT_GE(lessons.size(), 10U);
  press(Qt::Key_F1);
  press(Qt::Key_F11);
  window.showNormal();
  window.resize(1366, 768);
  for (const Lesson& lesson : lessons) {
    view.show_lesson(lesson.title);
    const QStringList texts = lesson.markdown.split("\n## ").mid(1);
    ASSERT_EQ(texts.size(), std::ssize(view.steps()));
    EXPECT_TRUE(view.steps().front().target.startsWith("scenario:")) << "a lesson sets its own scene";
    for (int i = 0; i < texts.size(); ++i) {
      const LessonStep& step = view.steps()[i];
      SCOPED_TRACE((lesson.title + ": " + step.title).toStdString());
      press(Qt::Key_PageDown);
      verify(step.scene);
      EXPECT_EQ(session.playing(), step.scene.plays);
      EXPECT_TRUE(test::part<Caption>(window).text().startsWith(step.title));
      EXPECT_THAT(sliders_on_screen(), testing::UnorderedElementsAreArray(step.scene.sliders));
      for (const std::string& name : step.scene.sliders)
        EXPECT_TRUE(session.parameters().applies(parameter(name), session.traits())) << name;
      QCoreApplication::processEvents();
      EXPECT_GE(window.map().width() * window.map().height(), 0.8 * 1366 * 768);
      EXPECT_EQ(test::layout_faults(window), QStringList());
      EXPECT_EQ(test::part<Banner>(window, "error_banner").text(), "");
      for (const auto& match : claim.globalMatch(texts[i])) {
        ASSERT_TRUE(match.hasCaptured(2))
            << "bold is for checked figures: " << match.captured(1).toStdString();
        test::check_claim(session, match.captured(1), match.captured(2));
      }
    }
  }
}

TEST_F(Lessons, PgUpGivesAnEarlierStepBackWholeAndAMovedSliderIsNoWorkToSave) {
  test::find_and_run(window, "4. Correlations");
  press(Qt::Key_PageDown);
  const Parameters parameters = session.parameters();
  const Viewport camera = window.map().viewport();
  const Layers layers = window.map().layers();
  EXPECT_FALSE(layers[Layer::ahead]);
  for (int i = 0; i < 6; ++i) press(Qt::Key_PageDown);
  auto& slider = test::part<QSlider>(test::part<ParameterRow>(window, "motion.sigma_turn"));
  QTest::mouseClick(&slider, Qt::LeftButton, {}, {slider.width() - 20, slider.height() / 2});
  ASSERT_FALSE(session.changes().empty());
  EXPECT_FALSE(window.documents().modified());
  for (int i = 0; i < 6; ++i) press(Qt::Key_PageUp);
  test::wait_for_jobs(window);
  EXPECT_EQ(session.parameters(), parameters);
  EXPECT_EQ(session.frame(), 236U);
  EXPECT_EQ(window.map().viewport(), camera);
  EXPECT_EQ(window.map().layers(), layers);
}

TEST_F(Lessons, UnsavedWorkIsSetAsideWithoutAQuestionAndOfferedBack) {
  attach_recovery(window);
  open("slam");
  session.set_parameter("sensor.sigma_range", "0.25");
  press(Qt::Key_F1);
  press(Qt::Key_PageDown);
  EXPECT_EQ(session.source()->scenario.name, "localization");
  QTest::mouseClick(&test::part<QAbstractButton>(test::part<Banner>(window, "recovery_banner")),
                    Qt::LeftButton);
  test::settle(session);
  EXPECT_EQ(session.parameters().number("sensor.sigma_range"), 0.25);
  EXPECT_TRUE(window.documents().modified());
}

TEST_F(Lessons, ALessonOfTheFirstFormKeepsItsLinksAndHasAStepForEach) {
  open_own_lesson(test::read_text("tests/fixtures/lesson-v1.md"));
  test::settle(session);
  ASSERT_EQ(view.steps().size(), 6U);
  for (int i = 0; i < 3; ++i) press(Qt::Key_PageDown);
  EXPECT_TRUE(session.parameters().is("filter.task", "odometry"));
  EXPECT_EQ(session.frame(), 650U);
  EXPECT_TRUE(view.steps()[2].caption.startsWith("One frame later it sees landmark <b>14</b>"));
  EXPECT_TRUE(view.steps()[2].equation.startsWith("ν = z − ẑ\n"));
  press(Qt::Key_PageUp);
  EXPECT_TRUE(session.parameters().is("filter.task", "localization"));
  follow_and_verify("frame:649");
  EXPECT_EQ(view.current_step(), 1);
}

TEST_F(Lessons, AViewOfAWorldBuiltFromNothingIsCapturedAsAStep) {
  press(Qt::Key_N, Qt::ControlModifier);
  EXPECT_EQ(session.run()->last.landmarks.size(), 0U);
  QTest::mouseClick(&window.map(), Qt::LeftButton, {}, test::map_position(window, {3, 2}));
  press(Qt::Key_Escape);
  const auto capture = [&](const QString& title) {
    click("capture_step");
    QTest::keyClicks(&test::part<QLineEdit>(window, "step_title"), title);
    QTest::keyClicks(&test::part<QPlainTextEdit>(window, "step_caption"), "1. <b>a</b> *is* [b](c) <!-- d");
    if (view.lesson().path.isEmpty())
      QTimer::singleShot(20, &window, [&] { test::type_file_name(window, path_to_qt(folder / "mine.md")); });
    QTest::keyClick(&test::part<QLineEdit>(window, "step_title"), Qt::Key_Return);
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    activate(window);
  };
  session.seek(20);
  press(Qt::Key_3);
  press(Qt::Key_Plus);
  const Parameters first = session.parameters();
  const Layers layers = window.map().layers();
  const Point centre = window.map().viewport().centre;
  capture("One [of] two");
  session.set_parameters({{"sim.link", "false"}, {"sensor.sigma_range", "0.3"}});
  test::settle(session);
  const Parameters second = session.parameters();
  capture("Two");

  open("demo");
  test::drop_files(window, {folder / "mine.md"});
  EXPECT_EQ(session.parameters(), first);
  EXPECT_EQ(session.run()->last.landmarks.size(), 1U);
  EXPECT_EQ(session.frame(), 20U);
  EXPECT_EQ(window.map().layers(), layers);
  EXPECT_LT((window.map().viewport().centre - centre).norm(), 1e-6);
  EXPECT_EQ(view.steps().at(0).title, "One [of] two");
  EXPECT_TRUE(test::part<Caption>(window).text().endsWith("1. <b>a</b> *is* [b](c) <!-- d"));
  press(Qt::Key_PageDown);
  EXPECT_EQ(session.parameters(), second);
}

TEST_F(Lessons, AFalseFigureIsCaught) {
  open("slam", {{"sim.steps", "50"}});
  EXPECT_NONFATAL_FAILURE(test::check_claim(session, "7.0 m", "position_rmse ±20%"), "claimed");
}

TEST_F(Lessons, ALecturersFileCannotNameAFile) {
  open_own_lesson(
      "# Mine\r\n[load](scenario:mapping&set:sensor.fov=90deg&frame:12) [read](set:sim.map=own.md) "
      "[open](own.md)");
  follow_and_verify("scenario:mapping&set:sensor.fov=90deg&frame:12");
  const auto run = session.run();
  for (const char* target : {"set:sim.map=own.md", "own.md"}) {
    click_link(target);
    EXPECT_TRUE(test::part<QLabel>(window, "lesson_refusal").isVisible());
    EXPECT_EQ(session.run(), run);
  }
  EXPECT_TRUE(browser().toPlainText().startsWith("Mine"));
}

TEST(LessonLinks, AnythingButItsActionsIsRefused) {
  for (const char* target :
       {"", "notes.md", "file:notes.md", "mailto:x", "scenario:./slam.ini", "scenario:slum", "frame:-1",
        "frame:x", "set:sim.controls=log.csv", "set:sensor.fov", "set:sensor.fov=wide", "set:no.such=1",
        "frame:1&run:x", "area:1,2,0,3", "hide:moon", "slider:no.such", "view:pinned.sim.map=a.csv"}) {
    EXPECT_THROW((void)parse_lesson_link(target), InputError) << target;
  }
  EXPECT_EQ(parse_lesson_link("set:sim.waypoints=1%202;3%204").changes.at("sim.waypoints"), "1 2;3 4");
}

TEST(LessonFiles, PicturesAndHtmlLoadNothing) {
  const auto document = lesson_document(
      {"", "a ![map](map.png) <img src='map.png'><!-- note -->\n\n| x |\n|---|\n| ![](b.png) |\n"});
  for (QTextBlock block = document->begin(); block.isValid(); block = block.next()) {
    for (const auto& range : block.textFormats()) EXPECT_FALSE(range.format.isImageFormat());
  }
  EXPECT_TRUE(document->toPlainText().contains("<img src='map.png'>"));
  EXPECT_FALSE(document->toPlainText().contains("note"));
}

TEST(LessonFiles, OtherEncodingsAreReadAndWhatIsNoLessonIsRefused) {
  const test::ScratchFolder folder;
  const auto read = [&](const std::string& content) {
    return read_lesson(to_qt(folder.write("a.md", content).string()));
  };
  for (const std::string& content : {std::string("\xEF\xBB\xBF# 5°"), std::string("# 5\xB0\r\n"),
                                     std::string("\xFF\xFE#\0 \0005\0\xB0\0", 10)}) {
    EXPECT_EQ(read(content).title, "5°");
  }
  for (const std::string& content : {std::string(), std::string("PK\0\0", 4), std::string(300000, 'a'),
                                     std::string("<!-- slamscope lesson version 3 -->\n# A"),
                                     std::string("<!-- slamscope lesson version 2 -->\n## [A](frame:x)")}) {
    EXPECT_THROW(read(content), InputError);
  }
  EXPECT_THROW((void)read_lesson(to_qt(folder.path().string())), InputError);
}

}  // namespace
}  // namespace slamscope
