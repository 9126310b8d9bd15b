#include "widgets/import/topic_chooser.h"

#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <map>

#include "core/io/text/table_use.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"

namespace slamscope {

TopicChooser::TopicChooser(std::vector<recipes::TopicChoice> choices, QWidget* parent)
    : QWidget(parent), choices_(std::move(choices)) {
  const std::map<std::string, QString> labels = {
      {"odometry", tr("Odometry")},   {"gyro", tr("Turn from a gyro")}, {"compass", tr("Heading")},
      {"sightings", tr("Landmarks")}, {"scans", tr("Laser scans")},     {"gps", tr("GPS")},
      {"truth", tr("True path")}};
  auto* const layout = new QFormLayout(this);
  for (const recipes::TopicChoice& choice : choices_) {
    QComboBox* const box = boxes_.emplace_back(new QComboBox);
    box->setAccessibleName(labels.at(choice.role));
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->addItem(tr("(none)"));
    for (const recipes::TopicChoice::Offer& offer : choice.offers) {
      box->addItem(to_qt(offer.name + "  –  " + counted(offer.count, "message") + ", " + offer.type));
      if (offer.name == choice.chosen) box->setCurrentIndex(box->count() - 1);
    }
    connect(box, &QComboBox::activated, this,
            [this, row = boxes_.size() - 1](int index) { choose(row, index); });
    layout->addRow(labels.at(choice.role), box);
  }
  layout->addRow(
      make_paragraph(tr("A message of your own has a tab. Give its fields a meaning there, and they replace "
                        "the topic chosen here.")));
}

void TopicChooser::choose(std::size_t row, int index) {
  choices_[row].chosen = index == 0 ? "none" : choices_[row].offers[index - 1].name;
  // A run has one sensor.
  const auto senses = [&](std::size_t i) {
    return choices_[i].role == "sightings" || choices_[i].role == "scans";
  };
  for (std::size_t other = 0; other < choices_.size(); ++other) {
    if (index == 0 || other == row || !senses(row) || !senses(other)) continue;
    choices_[other].chosen = "none";
    boxes_[other]->setCurrentIndex(0);
  }
  emit chosen();
}

}  // namespace slamscope
