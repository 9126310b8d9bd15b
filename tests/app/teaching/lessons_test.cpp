#include <QComboBox>
#include <QLabel>
#include <QRegularExpression>
#include <QTextBlock>
#include <QTextBrowser>

#include <gtest/gtest-spi.h>

#include "core/platform/input_error.h"
#include "tests/app/teaching/lesson_claims.h"
#include "tests/gui_support/window_fixture.h"
#include "tests/support/files.h"
#include "widgets/common/qt_text.h"
#include "widgets/lessons/lesson.h"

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
    SCOPED_TRACE(target.toStdString());
    const LessonLink link = parse_lesson_link(target);
    click_link(target);
    ASSERT_TRUE(session.run());
    EXPECT_FALSE(session.run()->failure);
    EXPECT_EQ(session.source()->scenario.name, link.scenario.value_or(session.source()->scenario).name);
    EXPECT_EQ(session.frame(), link.frame.value_or(session.frame()));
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

  test::ScratchFolder folder;
};

TEST_F(Lessons, EveryLinkWorksAndEveryFigureHolds) {
  static const QRegularExpression token(R"(\]\(([^)]*)\)|\*\*([^*]+)\*\*(?:<!-- (.*?) -->)?)");
  const std::vector<Lesson> lessons = builtin_lessons();
  ASSERT_GE(lessons.size(), 10U);
  turn_to("Lessons");
  for (const Lesson& lesson : lessons) {
    SCOPED_TRACE(lesson.title.toStdString());
    test::pick_entry(test::part<QComboBox>(window, "lesson_titles"), lesson.title);
    EXPECT_TRUE(lesson.markdown.section("\n## ", -1).startsWith("Try it"));
    EXPECT_TRUE(token.match(lesson.markdown).captured(1).startsWith("scenario:"))
        << "a lesson sets its own stage";
    for (const auto& match : token.globalMatch(lesson.markdown)) {
      if (match.hasCaptured(1)) {
        follow_and_verify(match.captured(1));
      } else {
        ASSERT_TRUE(match.hasCaptured(3))
            << "bold is for checked figures: " << match.captured(2).toStdString();
        test::check_claim(session, match.captured(2), match.captured(3));
      }
    }
  }
}

TEST_F(Lessons, AFalseFigureIsCaught) {
  open("slam", {{"sim.steps", "50"}});
  EXPECT_NONFATAL_FAILURE(test::check_claim(session, "7.0 m", "position_rmse ±20%"), "claimed");
}

TEST_F(Lessons, ALecturersFileCanDoTheThreeActionsAndNothingElse) {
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

TEST(LessonLinks, AnythingButTheThreeActionsIsRefused) {
  for (const char* target : {"", "notes.md", "file:notes.md", "mailto:x", "scenario:./slam.ini",
                             "scenario:slum", "frame:-1", "frame:x", "set:sim.controls=log.csv",
                             "set:sensor.fov", "set:sensor.fov=wide", "set:no.such=1", "frame:1&run:x"}) {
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
  for (const std::string& content : {std::string(), std::string("PK\0\0", 4), std::string(300000, 'a')}) {
    EXPECT_THROW(read(content), InputError);
  }
  EXPECT_THROW((void)read_lesson(to_qt(folder.path().string())), InputError);
}

}  // namespace
}  // namespace slamscope
