#include "widgets/teaching/slider_stack.h"

#include <QDoubleSpinBox>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QSlider>
#include <cmath>

#include "widgets/inspector/panel_parts.h"
#include "widgets/theme/theme.h"

namespace slamscope {

SliderStack::SliderStack(QWidget* parent) : QWidget(parent), grid_(new QGridLayout) {
  auto* reset = new QPushButton("Reset");
  reset->setObjectName("reset");
  reset->setAutoDefault(false);  // Enter in a number box must not press it
  connect(reset, &QPushButton::clicked, this, &SliderStack::reset_requested);
  grid_->setVerticalSpacing(3);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addLayout(grid_);
  layout->addWidget(reset, 0, Qt::AlignRight);
}

void SliderStack::add(const QString& name, const QString& label, const QString& unit, Range range,
                      double& value) {
  constexpr double ticks = 100;  // to a unit, as the box has two decimals
  const double scale = unit == "°" ? degrees(1) : 1;
  const auto tick_of = [](double shown) { return static_cast<int>(std::lround(shown * ticks)); };
  auto* slider = new QSlider(Qt::Horizontal);
  slider->setObjectName(name);
  slider->setAccessibleName(label);
  slider->setRange(tick_of(range.low), tick_of(range.high));
  slider->setPageStep((slider->maximum() - slider->minimum()) / 10);
  slider->setValue(tick_of(value * scale));
  auto* box = new QDoubleSpinBox;
  box->setAccessibleName(label);
  box->setRange(range.low, range.high);
  box->setSingleStep(range.high > 10 ? 1 : 0.05);
  box->setSuffix(unit);
  box->setKeyboardTracking(false);
  box->setValue(value * scale);

  const int row = grid_->rowCount();
  grid_->addWidget(new QLabel(label), row, 0);
  grid_->addWidget(slider, row, 1);
  grid_->addWidget(box, row, 2);
  connect(slider, &QSlider::valueChanged, box, [box](int tick) { box->setValue(tick / ticks); });
  connect(box, &QDoubleSpinBox::valueChanged, this, [this, slider, scale, tick_of, &value](double shown) {
    const QSignalBlocker quiet(slider);
    slider->setValue(tick_of(shown));
    value = shown / scale;
    emit changed();
  });
  connect(this, &SliderStack::reset_requested, box, [box, first = box->value()] { box->setValue(first); });
}

void SliderStack::add_unscented(linearization::Unscented& unscented) {
  add("alpha", "UKF α", {}, {0.05, 1}, unscented.alpha);
  add("beta", "UKF β", {}, {0, 4}, unscented.beta);
  add("kappa", "UKF κ", {}, {0, 6}, unscented.kappa);
}

QWidget* make_side_column(QWidget* content) {
  QWidget* column = make_scrolling(content);
  follow_theme(column, [column] { column->setMinimumWidth(qRound(320 * theme().scale)); });
  return column;
}

}  // namespace slamscope
