#include "widgets/parameters/parameter_row.h"

#include <QAbstractItemView>
#include <QAction>
#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QSlider>
#include <QStandardItemModel>
#include <QToolButton>
#include <algorithm>

#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/theme/icons.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

constexpr std::size_t longest_editable_text = 4000;

QSlider::SliderAction slider_action_of(int key) {
  if (key == Qt::Key_Up) return QSlider::SliderSingleStepAdd;
  if (key == Qt::Key_Down) return QSlider::SliderSingleStepSub;
  if (key == Qt::Key_PageUp) return QSlider::SliderPageStepAdd;
  return key == Qt::Key_PageDown ? QSlider::SliderPageStepSub : QSlider::SliderNoAction;
}

}  // namespace

ParameterRow::ParameterRow(const ParameterSpec& spec, QWidget* parent)
    : QWidget(parent), spec_(spec), reset_(new QToolButton(this)) {
  setObjectName(to_qt(spec.name));
  setToolTip(as_rich_text(to_qt(spec.help) + "\n\nIn files and on the command line: " + to_qt(spec.name)));
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(1);
  auto* line = new QHBoxLayout;
  line->setSpacing(4);
  column->addLayout(line);

  if (spec.type == ParameterType::flag) {
    caption_ = check_ = new QCheckBox(to_qt(spec.label));
    connect(check_, &QCheckBox::clicked, this,
            [this](bool on) { emit edited(on ? "true" : "false", false); });
    check_->setFocusPolicy(Qt::TabFocus);
  } else {
    auto* const label = new QLabel(to_qt(spec.label));
    label->setWordWrap(true);
    caption_ = label;
  }
  line->addWidget(caption_, 1);
  line->addWidget(reset_);
  reset_->setIcon(icon(Icon::reset));
  reset_->setAutoRaise(true);
  reset_->setFocusPolicy(Qt::NoFocus);
  reset_->setToolTip("Back to the value that was opened");
  reset_->hide();
  connect(reset_, &QToolButton::clicked, this, &ParameterRow::reset_requested);

  if (spec.type == ParameterType::number || spec.type == ParameterType::integer) add_number(*line);
  if (spec.type == ParameterType::choice) add_choice(*line);
  if (spec.type == ParameterType::text && !spec.choices.empty()) {
    add_list(*column);
  } else if (spec.type == ParameterType::text || spec.type == ParameterType::path) {
    add_text(*line);
  }
  for (QWidget* control :
       std::initializer_list<QWidget*>{check_, choices_, box_, listed_.empty() ? nullptr : listed_.front()}) {
    if (control != nullptr) setFocusProxy(control);
  }
  follow_theme(this, [this] {
    const int height = QFontMetrics(theme().font()).height() + 5;
    reset_->setFixedSize(height, height);
    reset_->setIconSize({height - 5, height - 5});
    caption_->setMinimumSize(qRound(60 * theme().scale), height);
    if (box_ != nullptr)
      box_->setFixedSize(qRound((slider_ != nullptr ? 84 : 140) * theme().scale), height + 1);
    if (choices_ != nullptr) choices_->setFixedSize(qRound(140 * theme().scale), height + 3);
  });
}

void ParameterRow::add_box(QHBoxLayout& line) {
  box_ = new QLineEdit;
  box_->setAccessibleName(to_qt(spec_.label));
  box_->installEventFilter(this);
  line.addWidget(box_);
  connect(box_, &QLineEdit::editingFinished, this, [this] {
    if (!box_->isModified()) return;
    box_->setModified(false);
    emit edited(slider_ != nullptr ? typed_value(spec_, box_->text()) : box_->text().toStdString(), false);
  });
}

void ParameterRow::add_number(QHBoxLayout& line) {
  add_box(line);
  box_->setAlignment(Qt::AlignRight);
  unit_ = new QLabel;
  unit_->setForegroundRole(QPalette::PlaceholderText);
  follow_theme(unit_, [this] { unit_->setMinimumWidth(qRound(26 * theme().scale)); });
  line.addWidget(unit_);

  slider_ = new QSlider(Qt::Horizontal);
  slider_->setAccessibleName(to_qt(spec_.label));
  slider_->setRange(0, slider_maximum(spec_));
  slider_->setSingleStep(std::max(1, slider_->maximum() / 100));
  slider_->setPageStep(std::max(1, slider_->maximum() / 10));
  // A click leaves the arrow keys with the timeline; the number box takes Up and Down for the slider.
  slider_->setFocusPolicy(Qt::NoFocus);
  slider_->installEventFilter(this);
  layout()->addWidget(slider_);
  connect(slider_, &QSlider::valueChanged, this,
          [this](int position) { emit edited(format_number(slider_value(spec_, position)), true); });
  connect(slider_, &QSlider::sliderReleased, this, &ParameterRow::slide_ended);
}

void ParameterRow::add_choice(QHBoxLayout& line) {
  choices_ = new QComboBox;
  choices_->setAccessibleName(to_qt(spec_.label));
  choices_->setFocusPolicy(Qt::TabFocus);
  choices_->setMaxVisibleItems(20);
  choices_->installEventFilter(this);
  for (const std::string& choice : spec_.choices) choices_->addItem(shown_choice(choice));
  line.addWidget(choices_);
  connect(choices_, &QComboBox::activated, this,
          [this](int index) { emit edited(spec_.choices[index], false); });
}

void ParameterRow::add_text(QHBoxLayout& line) {
  add_box(line);
  if (spec_.type != ParameterType::path) return;
  QAction* browse = box_->addAction(icon(Icon::open), QLineEdit::TrailingPosition);
  browse->setToolTip("Choose a file");
  connect(browse, &QAction::triggered, this, [this] {
    const QString path = QFileDialog::getOpenFileName(this, to_qt(spec_.label), box_->text());
    if (!path.isEmpty()) emit edited(path.toStdString(), false);
  });
}

void ParameterRow::add_list(QVBoxLayout& column) {
  for (const std::string& name : spec_.choices) {
    QCheckBox* box = listed_.emplace_back(new QCheckBox(to_qt(parameter(name).label)));
    box->setObjectName(to_qt(spec_.name + ":" + name));
    box->setFocusPolicy(Qt::TabFocus);
    column.addWidget(box);
    connect(box, &QCheckBox::clicked, this, [this] {
      std::vector<std::string> ticked;
      for (std::size_t i = 0; i < listed_.size(); ++i) {
        if (listed_[i]->isChecked()) ticked.push_back(spec_.choices[i]);
      }
      emit edited(join(ticked, ", "), false);
    });
  }
}

void ParameterRow::show_choices(const Parameters& parameters, const LogTraits& traits) {
  choices_->setCurrentIndex(parameters.integer(spec_.name));
  const auto* model = static_cast<QStandardItemModel*>(choices_->model());
  int widest = 0;
  for (int i = 0; i < choices_->count(); ++i) {
    const std::string& choice = spec_.choices[i];
    const QString reason = to_qt(why_not(spec_, choice, parameters, traits));
    QStandardItem* item = model->item(i);
    item->setEnabled(reason.isEmpty());
    item->setText(shown_choice(choice) + (reason.isEmpty() ? "" : ": " + reason));
    widest = std::max(widest, fontMetrics().horizontalAdvance(item->text()));
  }
  choices_->view()->setMinimumWidth(widest + 16);
}

void ParameterRow::show_value(const Parameters& parameters, const LogTraits& traits, bool changed) {
  reset_->setVisible(changed);
  caption_->setForegroundRole(changed ? QPalette::Link : QPalette::WindowText);
  if (unit_ != nullptr) unit_->setText(shown_unit(spec_, parameters, traits));
  if (check_ != nullptr) check_->setChecked(parameters.flag(spec_.name));
  if (choices_ != nullptr) show_choices(parameters, traits);
  for (std::size_t i = 0; i < listed_.size(); ++i) {
    listed_[i]->setChecked(lower_case(parameters.text(spec_.name)).find(spec_.choices[i]) !=
                           std::string::npos);
    listed_[i]->setVisible(why_not(spec_, spec_.choices[i], parameters, traits).empty());
  }
  if (slider_ != nullptr && !slider_->isSliderDown()) {
    const double value = parameters.number(spec_.name);
    const QSignalBlocker quiet(slider_);
    if (slider_value(spec_, slider_->value()) != value) slider_->setValue(slider_position(spec_, value));
  }
  if (box_ == nullptr || (box_->isModified() && box_->hasFocus())) return;
  const std::string& text = parameters.text(spec_.name);
  box_->setReadOnly(text.size() > longest_editable_text);
  const QString shown = slider_ != nullptr   ? shown_number(spec_, parameters.number(spec_.name))
                        : box_->isReadOnly() ? QString("%1 entries").arg(split(text, ";\n").size())
                                             : to_qt(text);
  if (shown == box_->text()) return;
  box_->setText(shown);
  box_->setCursorPosition(0);
}

bool ParameterRow::eventFilter(QObject* watched, QEvent* event) {
  if (event->type() == QEvent::Wheel && watched != box_) {
    event->ignore();  // the wheel scrolls the panel, and never changes a value in passing
    return true;
  }
  if (watched != box_) return false;
  if (event->type() == QEvent::ShortcutOverride && static_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape) {
    while (box_->isModified() && box_->isUndoAvailable())
      box_->undo();  // before the box loses the focus, and commits
  }
  if (slider_ == nullptr) return false;
  if (event->type() == QEvent::FocusOut) emit slide_ended();
  if (event->type() != QEvent::KeyPress && event->type() != QEvent::ShortcutOverride) return false;
  const QSlider::SliderAction action = slider_action_of(static_cast<QKeyEvent*>(event)->key());
  if (action == QSlider::SliderNoAction) return false;
  event->accept();
  if (event->type() == QEvent::KeyPress) {
    box_->setModified(false);
    slider_->triggerAction(action);
  }
  return true;
}

}  // namespace slamscope
