#include <QComboBox>
#include <QToolButton>

#include "tests/app/window/window_test.h"
#include "widgets/parameters/parameter_display.h"

namespace slamscope {
namespace {

TEST(Sliders, EveryPositionIsAValidValueAndTheyRise) {
  for (const ParameterSpec& spec : parameter_table()) {
    if (spec.type != ParameterType::number && spec.type != ParameterType::integer) continue;
    Parameters parameters;
    double previous = spec.valid.low;
    for (int position = 0; position <= slider_maximum(spec); ++position) {
      const double value = slider_value(spec, position);
      ASSERT_NO_THROW(parameters.set_number(spec.name, value)) << spec.name;
      ASSERT_GE(value, previous) << spec.name << " at " << position;
      previous = value;
    }
    EXPECT_NEAR(previous, spec.slider.high, 0.005 * (spec.slider.high - spec.slider.low)) << spec.name;
  }
}

TEST(Sliders, ALogSliderReachesZeroAndAProbabilityCountsNines) {
  EXPECT_EQ(slider_value(parameter("motion.sigma_lateral"), 0), 0);
  const ParameterSpec& gate = parameter("association.match_gate");
  EXPECT_NEAR(slider_position(gate, 0.99) - slider_position(gate, 0.9),
              slider_position(gate, 0.9999) - slider_position(gate, 0.999), 1);
}

TEST_F(WindowTest, AnglesAreTypedInDegreesWithEitherDecimalMark) {
  open();
  type_value("sensor.sigma_bearing", "2,5");
  EXPECT_EQ(session.run()->parameters().number("sensor.sigma_bearing"), radians(2.5));
  EXPECT_EQ(control<QLineEdit>("sensor.sigma_bearing")->text(), "2.5");
  press(Qt::Key_Up);
  EXPECT_GT(session.run()->parameters().number("sensor.sigma_bearing"), radians(2.5));
  press(Qt::Key_PageDown);
  EXPECT_LT(session.run()->parameters().number("sensor.sigma_bearing"), radians(2));
}

TEST_F(WindowTest, ABadValueIsRefusedInWordsAndPutBack) {
  open();
  type_value("sensor.sigma_range", "<b>wide");
  EXPECT_TRUE(banner("error_banner").contains("\"<b>wide\""));
  EXPECT_EQ(control<QLineEdit>("sensor.sigma_range")->text(), "0.1");
  EXPECT_EQ(session.undo_stack().count(), 0);
}

TEST_F(WindowTest, EscapeAbandonsWhatWasTypedAndGivesTheKeysBack) {
  open();
  control<QLineEdit>("sensor.sigma_range")->setFocus();
  press(Qt::Key_7);
  press(Qt::Key_Escape);
  press(Qt::Key_Right);
  EXPECT_TRUE(session.changes().empty());
  EXPECT_EQ(session.frame(), 1U);
}

TEST_F(WindowTest, OnlyWhatAppliesIsListedAndABarredChoiceSaysWhy) {
  open();
  press(Qt::Key_F, Qt::ControlModifier);
  auto* kind = control<QComboBox>("filter.kind");
  EXPECT_EQ(window.findChild<QWidget*>("filter.ukf_alpha"), nullptr);
  kind->setFocus();
  for (int i = 0; i < 6; ++i) press(Qt::Key_Down);  // the last choice, linear, is barred
  EXPECT_TRUE(session.run()->parameters().is("filter.kind", "ukf"));
  EXPECT_TRUE(kind->itemText(5).contains("defined for tags"));
  EXPECT_TRUE(window.findChild<QWidget*>("filter.ukf_alpha")->isVisible());
  press(Qt::Key_R, Qt::ControlModifier);
  EXPECT_FALSE(window.findChild<QWidget*>("filter.ukf_alpha")->isVisible());
}

TEST_F(WindowTest, AMistakeHasABannerThatTurnsItOff) {
  open("slam", {{"filter.mistake", "sigma_as_variance"}});
  EXPECT_FALSE(banner("mistake_banner").isEmpty());
  click(window.findChild<Banner*>("mistake_banner")->findChild<QToolButton*>());
  EXPECT_TRUE(session.run()->parameters().is("filter.mistake", "none"));
  EXPECT_TRUE(banner("mistake_banner").isEmpty());
}

TEST_F(WindowTest, ThemesAndPresentationRestyleEverything) {
  open();
  const int type = control<QLineEdit>("sensor.sigma_range")->fontMetrics().height();
  press(Qt::Key_D, Qt::ControlModifier | Qt::ShiftModifier);
  EXPECT_LT(qGray(map.grab().toImage().pixel(2, 2)), 60);
  press(Qt::Key_F11);
  press(Qt::Key_1, Qt::ControlModifier);
  QApplication::processEvents();
  EXPECT_TRUE(window.isFullScreen());
  EXPECT_GT(control<QLineEdit>("sensor.sigma_range")->fontMetrics().height(), 1.3 * type);
  press(Qt::Key_Escape);
  EXPECT_EQ(theme().scale, 1);
}

TEST_F(WindowTest, NoTwoActionsShareAShortcut) {
  std::map<QString, QString> owners;
  for (const QAction* action : window.findChildren<QAction*>()) {
    for (const QKeySequence& keys : action->shortcuts()) {
      const auto owner = owners.emplace(keys.toString(), action->text()).first;
      EXPECT_EQ(owner->second.toStdString(), action->text().toStdString()) << keys.toString().toStdString();
    }
  }
  EXPECT_GT(owners.size(), 30U);
}

}  // namespace
}  // namespace slamscope
