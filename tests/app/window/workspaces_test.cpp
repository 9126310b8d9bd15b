#include <QAbstractItemView>
#include <QComboBox>
#include <QDialog>
#include <QFile>
#include <QHelpEvent>
#include <QLabel>
#include <QListWidget>
#include <QRegularExpression>
#include <QSpinBox>
#include <QTabBar>
#include <QTextBrowser>
#include <QToolTip>
#include <QTreeWidget>

#include "app/window/documents.h"
#include "app/window/gallery.h"
#include "tests/app/window/window_test.h"
#include "widgets/common/qt_text.h"
#include "widgets/export/film_dialog.h"
#include "widgets/help/manual_window.h"
#include "widgets/parameters/parameter_row.h"
#include "widgets/timeline/timeline.h"

namespace slamscope {
namespace {

constexpr const char* short_log = "time,v,omega,id,range,bearing\n0,1,0,1,5,0\n1,1,0,1,4.1,0\n2,1,0,1,3,0\n";

/// Every button, box, slider, list and tab on screen, and the timeline. A slider and its number box are two.
int count_controls(const QWidget& window) {
  int count = 0;
  for (const QWidget* widget : window.findChildren<QWidget*>()) {
    if (widget->visibleRegion().isEmpty()) continue;
    if (const auto* tabs = qobject_cast<const QTabBar*>(widget)) count += tabs->count();
    for (const char* kind :
         {"QAbstractButton", "QLineEdit", "QSlider", "QComboBox", "QAbstractItemView", "slamscope::Timeline"})
      count += widget->inherits(kind) ? 1 : 0;
  }
  return count;
}

TEST_F(WindowTest, TheFirstScreenHasAtMostThirtyControlsAndFourWaysOn) {
  open("demo");
  EXPECT_LE(count_controls(window), 30);
  window.trigger("show_start_page");
  test::wait_for_jobs(window);
  EXPECT_LE(count_controls(window), 29) << "the list of recent files is one more";
  EXPECT_GE(count_controls(window), 20);

  for (const auto& [way, workspace] : {std::pair{"start_check", Workspace::debug},
                                       {"start_lesson", Workspace::teach},
                                       {"start_world", Workspace::teach}}) {
    window.trigger("show_start_page");
    test::click_button(window, way);
    test::wait_for_jobs(window);
    EXPECT_EQ(window.workspaces().current(), workspace) << way;
  }
  window.trigger("show_start_page");
  test::click_button(window, "start_log");
  test::type_file_name(window, path_to_qt(folder.write("log.csv", short_log)));
  test::wait_until([&] { return window.workspaces().current() == Workspace::diagnose; });
}

TEST_F(WindowTest, WhatIsOpenedChoosesTheWorkspaceAndAScenarioFileKeepsItsOwn) {
  open(folder.write("log.csv", short_log));
  EXPECT_EQ(window.workspaces().current(), Workspace::diagnose);
  test::click_tab(window, "Debug");
  ASSERT_TRUE(window.documents().save_to(path_to_qt(folder / "mine.ini")));
  open("slam");
  EXPECT_EQ(window.workspaces().current(), Workspace::tune);
  test::drop_files(window, {folder / "mine.ini"});
  EXPECT_EQ(window.workspaces().current(), Workspace::debug);
  test::drop_files(window, {folder.write("talk.md", "# Talk\n[Go](scenario:mapping&frame:5)")});
  EXPECT_EQ(window.workspaces().current(), Workspace::teach);
  EXPECT_EQ(session.frame(), 5U);
}

TEST_F(WindowTest, ThePaletteFindsEveryActionAndParameter) {
  open();
  press(Qt::Key_P, Qt::ControlModifier);
  auto& search = test::part<QLineEdit>(window, "palette_search");
  auto& matches = test::part<QTreeWidget>(window, "palette_matches");
  for (const ParameterSpec& spec : parameter_table()) {
    search.setText(to_qt(spec.name));
    EXPECT_EQ(matches.topLevelItem(0)->text(1).toStdString(), spec.name);
  }
  for (const QAction* action : window.findChildren<QAction*>()) {
    const QString name = action->text().remove('&');
    if (action->menu() != nullptr || action->associatedObjects().empty() || name.isEmpty() ||
        name.startsWith("Copy"))
      continue;
    search.setText(name);
    EXPECT_FALSE(matches.findItems(name, Qt::MatchStartsWith).isEmpty()) << name.toStdString();
  }
  QTest::keyClick(&search, Qt::Key_Escape);
  QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
  open();

  test::click_tab(window, "Teach");
  test::find_and_run(window, "field of view sensor");
  QTest::keyClicks(window.focusWidget(), "90");
  press(Qt::Key_Return);
  EXPECT_EQ(session.run()->parameters().number("sensor.fov"), radians(90));
  test::find_and_run(window, "last frame");
  EXPECT_EQ(session.frame(), 1000U);
}

TEST_F(WindowTest, EveryReleasedShortcutStillDoesSomething) {
  const QString released =
      "Space Left Right PgUp PgDown Home End [ ] + = - F Shift+F L G B 3 C Shift+C P Shift+P S Esc F1 F5 "
      "Shift+F5 F9 Shift+F9 F11 "
      "Shift+L Shift+R Shift+W Shift+K Shift+N Shift+Del Alt+1 Alt+2 Alt+3 Alt+4 Ctrl+0 Ctrl+1 Ctrl+2 Ctrl+3 "
      "Ctrl+4 Ctrl+5 Ctrl+6 "
      "Ctrl+7 Ctrl+8 Ctrl+Tab Ctrl+/ Ctrl+D Ctrl+E Ctrl+F Ctrl+G Ctrl+J Ctrl+K Ctrl+L Ctrl+M Ctrl+O Ctrl+Q "
      "Ctrl+R Ctrl+S Ctrl+T Ctrl+U "
      "Ctrl+Y Ctrl+Z Ctrl+Shift+D Ctrl+Shift+E Ctrl+Shift+I Ctrl+Shift+L Ctrl+Shift+O Ctrl+Shift+P "
      "Ctrl+Shift+R Ctrl+Shift+S "
      "Ctrl+Shift+Z Ctrl+Alt+E Ctrl+Alt+I Ctrl+Alt+S";
  QList<QKeySequence> taken;
  for (const QAction* action : window.actions()) taken << action->shortcuts();
  for (const QString& keys : released.split(' '))
    EXPECT_TRUE(taken.contains(QKeySequence(keys))) << keys.toStdString();

  open();
  for (const auto& [key, workspace] : {std::pair{Qt::Key_2, Workspace::debug},
                                       {Qt::Key_3, Workspace::diagnose},
                                       {Qt::Key_4, Workspace::debug},
                                       {Qt::Key_6, Workspace::teach},
                                       {Qt::Key_5, Workspace::debug},
                                       {Qt::Key_1, Workspace::tune}}) {
    press(key, Qt::ControlModifier);
    EXPECT_EQ(window.workspaces().current(), workspace) << key - Qt::Key_0;
  }
}

TEST_F(WindowTest, SpaceAndTheArrowsPlayAndStepFromEveryControl) {
  open();
  int tried = 0;
  for (const char* workspace : workspace_names) {
    test::click_tab(window, workspace);
    for (QWidget* control : window.findChildren<QWidget*>()) {
      if (!control->isVisible() || !control->isEnabled() || control->focusPolicy() == Qt::NoFocus) continue;
      session.seek(10);
      control->setFocus(Qt::TabFocusReason);
      press(Qt::Key_Right);
      EXPECT_EQ(session.frame(), 11U) << control->metaObject()->className();
      QTest::keyClick(window.focusWidget(), Qt::Key_Space);
      EXPECT_TRUE(session.playing()) << control->metaObject()->className();
      session.set_playing(false);
      ++tried;
    }
  }
  EXPECT_GT(tried, 30);
  EXPECT_TRUE(session.changes().empty());
}

TEST_F(WindowTest, WhileTextIsTypedTheKeysAreTheBoxsAndEnterPressesAButton) {
  open();
  auto* const box = control<QLineEdit>("sensor.sigma_range");
  click(box);
  press(Qt::Key_End);
  press(Qt::Key_Left);
  press(Qt::Key_2);
  EXPECT_EQ(box->text(), "0.21");
  EXPECT_EQ(session.frame(), 0U);
  press(Qt::Key_Return);
  press(Qt::Key_Right);
  EXPECT_EQ(session.frame(), 1U);
  test::part<QWidget>(window, "pin").setFocus();
  press(Qt::Key_Return);
  EXPECT_NE(session.pinned().run, nullptr);
}

TEST_F(WindowTest, ChangedSlidersComeFirstButNeverLeaveTheHand) {
  open();
  const auto top_of = [&](const char* name) { return test::part<ParameterRow>(window, name).y(); };
  auto* const slider = control<QSlider>("sensor.sigma_bearing");
  const int place = top_of("sensor.sigma_bearing");
  drag(slider, slider->rect().center(), {slider->width() - 30, slider->height() / 2});
  EXPECT_EQ(top_of("sensor.sigma_bearing"), place);
  session.set_parameter("sensor.yaw", "0.1");
  test::wait_for_jobs(window);
  EXPECT_LT(std::max(top_of("sensor.yaw"), top_of("sensor.sigma_bearing")), top_of("filter.kind"));
}

TEST(Remedies, ParametersInAParenthesisBecomeButtonsAndOtherTextStays) {
  const QString message =
      "Walls (σ, not 0.1 m) of a.csv (odd.name) suit a room (sensor.kind=scan). Give the start (start.x, "
      "start.y).";
  EXPECT_EQ(without_remedies(message),
            "Walls (σ, not 0.1 m) of a.csv (odd.name) suit a room. Give the start.");
  const std::vector<Remedy> remedies = remedies_in(message);
  ASSERT_EQ(remedies.size(), 2U);
  EXPECT_EQ(remedies[0].values, (Assignments{{"sensor.kind", "scan"}}));
  EXPECT_EQ(remedies[1].parameters, (std::vector<std::string>{"start.x", "start.y"}));
  EXPECT_EQ(remedies_in("(import.clocks=/a=header)")
                .at(0)
                .values_after({{"import.clocks", "/a=receive, /b=receive"}})
                .at("import.clocks"),
            "/a=header, /b=receive");
  EXPECT_TRUE(remedies_in("(import.map=secret.csv)").at(0).values.empty())
      << "a log's own text cannot name a file";
}

TEST_F(WindowTest, AMessagesButtonDoesWhatItAsks) {
  open();
  window.show_error("Use the unscented filter (filter.kind=ukf), or set the delay (sensor.delay).");
  test::click_button(window, "remedy_filter.kind");
  EXPECT_TRUE(session.parameters().is("filter.kind", "ukf"));
  test::click_button(window, "remedy_sensor.delay");
  EXPECT_TRUE(test::part<ParameterRow>(window, "sensor.delay").isAncestorOf(window.focusWidget()));
}

TEST_F(WindowTest, TheGalleryHasEveryScenarioInGroupsAndNoTwoPicturesAreAlike) {
  open();
  press(Qt::Key_G, Qt::ControlModifier);
  test::wait_for_jobs(window);
  const auto& list = test::part<QListWidget>(test::part<Gallery>(window));
  test::wait_until([&] { return list.item(list.count() - 1)->data(Qt::DecorationRole).isValid(); });
  std::map<QString, QImage> pictures;
  for (int row = 0; row < list.count(); ++row) {
    const auto picture = list.item(row)->data(Qt::DecorationRole).value<QPixmap>();
    if (!picture.isNull()) pictures[list.item(row)->text()] = picture.toImage();
  }
  EXPECT_EQ(pictures.size(), builtin_scenarios().size());
  EXPECT_GE(list.count() - std::ssize(pictures), 4) << "headings";
  for (auto a = pictures.begin(); a != pictures.end(); ++a) {
    for (auto b = std::next(a); b != pictures.end(); ++b) {
      int inked = 0;
      int alike = 0;
      for (int i = 0; i < a->second.width() * a->second.height(); ++i) {
        const QPoint at(i % a->second.width(), i / a->second.width());
        const bool in_a = qGray(a->second.pixel(at)) < 220;
        const bool in_b = qGray(b->second.pixel(at)) < 220;
        inked += in_a || in_b ? 1 : 0;
        alike += in_a && in_b ? 1 : 0;
      }
      EXPECT_LT(alike, inked / 2) << a->first.toStdString() << " and " << b->first.toStdString();
    }
  }
}

TEST_F(WindowTest, AFilmIs1080pUnlessChosenAndHasItsFrames) {
  open("slam", {{"sim.steps", "50"}});
  QTimer::singleShot(0, &window, [&] {
    auto& dialog = test::part<FilmDialog>(window);
    for (const auto& [box, value] :
         {std::pair{"film_seconds", "1"}, {"film_first", "20"}, {"film_last", "30"}}) {
      test::part<QSpinBox>(dialog, box).selectAll();
      QTest::keyClicks(&test::part<QSpinBox>(dialog, box), value);
      test::part<QSpinBox>(dialog, box).interpretText();
    }
    test::settle(session);
    EXPECT_EQ(map.scene().frame(), 30U);
    EXPECT_GT(pixels_of(test::part<QWidget>(dialog, "film_preview"), theme().estimate).size(), 20);
    QTest::mouseClick(&test::part<QAbstractButton>(dialog, "film_export"), Qt::LeftButton);
    QTimer::singleShot(0, &window, [&] { test::type_file_name(window, path_to_qt(folder / "film.png")); });
  });
  std::set<std::size_t> filmed;
  QObject::connect(&session, &Session::frame_changed, &map, [&] { filmed.insert(session.frame()); });
  press(Qt::Key_E, Qt::ControlModifier | Qt::AltModifier);
  EXPECT_EQ(QImage(path_to_qt(folder / "film-0024.png")).size(), QSize(1920, 1080));
  EXPECT_EQ(filmed.size(), 12U) << "20 to 30, and back to 0";
  QObject::disconnect(&session, nullptr, &map, nullptr);
}

TEST_F(WindowTest, HelpOpensTheManualWithEveryLinkAndPictureAndTermsHaveTooltips) {
  open();
  QLabel& figures = test::part<QLabel>(window, "status_accuracy");
  QHelpEvent hover(QEvent::ToolTip, {}, {});
  QApplication::sendEvent(&figures, &hover);
  EXPECT_TRUE(QToolTip::text().contains("<b>NEES</b>") && QToolTip::text().contains("<b>RMSE</b>"));

  press(Qt::Key_F1, Qt::ShiftModifier);
  auto& manual = test::part<ManualWindow>(window);
  auto& pages = test::part<QListWidget>(manual);
  ASSERT_GT(pages.count(), 12);
  static const QRegularExpression link(R"(\]\((?!https?:|\.\./)([^)#]+))");
  static const QRegularExpression example("(?s)```.*?```");
  for (int row = 0; row < pages.count(); ++row) {
    QTest::keyClick(&pages, row == 0 ? Qt::Key_Home : Qt::Key_Down);
    const QString page =
        to_qt(test::read_text("docs/" + pages.currentItem()->data(Qt::UserRole).toString().toStdString()));
    const QString shown = test::part<QTextBrowser>(manual).toPlainText();
    EXPECT_TRUE(shown.startsWith(page.section('\n', 0, 0).mid(2))) << row;
    for (const auto& match : link.globalMatch(QString(page).remove(example)))
      EXPECT_TRUE(QFile::exists(":/manual/" + match.captured(1))) << match.captured(1).toStdString();
  }
}

}  // namespace
}  // namespace slamscope
