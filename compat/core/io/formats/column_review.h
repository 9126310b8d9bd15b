#pragma once

#include "core/io/tables/column_review.h"
