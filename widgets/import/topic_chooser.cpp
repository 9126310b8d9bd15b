#include "widgets/import/topic_chooser.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QVBoxLayout>
#include <map>
#include <set>

#include "core/io/text/table_use.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {

namespace {

QString offer_in_words(const recipes::TopicChoice::Offer& offer) {
  return to_qt(offer.name + "  –  " + counted(offer.count, "message") + ", " + offer.type);
}

}  // namespace

TopicChooser::TopicChooser(std::vector<recipes::TopicChoice> choices, Assignments clocks, QWidget* parent)
    : QWidget(parent), choices_(std::move(choices)), clocks_(std::move(clocks)) {
  const std::map<std::string, QString> labels = {
      {"odometry", tr("Odometry")}, {"gyro", tr("Gyro")},
      {"compass", tr("Heading")},   {"sightings", tr("Landmarks")},
      {"scans", tr("Laser scans")}, {"gps", tr("GPS")},
      {"truth", tr("True path")},   {"estimate", tr("Own estimate")}};
  auto* const layout = new QFormLayout(this);
  for (std::size_t row = 0; row < choices_.size(); ++row) {
    const QString& label = labels.at(choices_[row].role);
    layout->addRow(label, choices_[row].takes_several ? make_ticks(row, label) : make_list(row, label));
  }
  layout->addRow(tr("Clock of"), make_clocks());
  layout->addRow(
      make_paragraph(tr("A message of your own has a tab. Give its fields a meaning there, and they replace "
                        "the topic chosen here.")));
}

QWidget* TopicChooser::make_list(std::size_t row, const QString& label) {
  auto* const box = new QComboBox;
  box->setAccessibleName(label);
  box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  box->addItem(tr("(none)"));
  for (const recipes::TopicChoice::Offer& offer : choices_[row].offers) {
    box->addItem(offer_in_words(offer));
    if (offer.name == choices_[row].chosen) box->setCurrentIndex(box->count() - 1);
  }
  connect(box, &QComboBox::activated, this, [this, row](int index) {
    choices_[row].chosen = index == 0 ? "none" : choices_[row].offers[index - 1].name;
    emit chosen();
  });
  return box;
}

QLayout* TopicChooser::make_clocks() {
  std::set<std::string> names;
  for (const recipes::TopicChoice& choice : choices_) {
    for (const recipes::TopicChoice::Offer& offer : choice.offers) {
      const std::string topic = offer.name.substr(0, offer.name.find(':'));
      names.insert(topic.substr(topic.starts_with('/') ? 1 : 0));
    }
  }
  auto* const topics = new QComboBox;
  topics->setAccessibleName(tr("Clock of"));
  topics->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  for (const std::string& name : names) topics->addItem(to_qt("/" + name));
  auto* const clock = new QComboBox;
  clock->setAccessibleName(tr("Clock"));
  clock->addItem(tr("Header stamps, if sound"), "auto");
  clock->addItem(tr("Header stamps"), "header");
  clock->addItem(tr("Receive times"), "receive");
  const auto topic = [topics] { return topics->currentText().mid(1).toStdString(); };
  const auto show_clock = [=, this] {
    clock->setCurrentIndex(clocks_.contains(topic()) ? clock->findData(to_qt(clocks_.at(topic()))) : 0);
  };
  show_clock();
  connect(topics, &QComboBox::currentIndexChanged, this, show_clock);
  connect(clock, &QComboBox::activated, this, [=, this](int index) {
    clocks_[topic()] = clock->currentData().toString().toStdString();
    if (index == 0) clocks_.erase(topic());
    emit chosen();
  });
  auto* const row = new QHBoxLayout;
  row->addWidget(topics, 1);
  row->addWidget(clock, 1);
  return row;
}

QWidget* TopicChooser::make_ticks(std::size_t row, const QString& label) {
  auto* const ticks = new QWidget;
  auto* const layout = new QVBoxLayout(ticks);
  layout->setContentsMargins({});
  for (const recipes::TopicChoice::Offer& offer : choices_[row].offers) {
    auto* const tick = new QCheckBox(offer_in_words(offer).replace('&', "&&"));
    tick->setAccessibleName(label + " " + to_qt(offer.name));
    tick->setChecked(std::ranges::count(split(choices_[row].chosen, " "), offer.name) > 0);
    connect(tick, &QCheckBox::toggled, this, [this, row, name = offer.name](bool is_ticked) {
      std::vector<std::string> names;
      for (const std::string_view other : split(choices_[row].chosen, " ")) {
        if (other != "none" && other != name) names.emplace_back(other);
      }
      if (is_ticked) names.push_back(name);
      choices_[row].chosen = names.empty() ? "none" : join(names, " ");
      emit chosen();
    });
    layout->addWidget(tick);
  }
  return ticks;
}

}  // namespace slamscope
