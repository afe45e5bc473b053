import * as rpart from 'rpart';
import t from 'tap';

const NAMES = `
  RpartError
  partition sort aggregate distinct join subtract coalesceParts drop cat head lookup each inspect verify
  readRecords parseRecords formatRecords readParts writeParts
  chain map filter flatMap mapAsync
  keyBy mapValues values
  partitionBy hashPartitioner rangePartitioner sampleBounds coalesce repartition
  sortWithinPartition repartitionAndSortWithinPartitions sortByKey
  combineByKey reduceByKey foldByKey aggregateByKey groupByKey cogroup mapGroups
  joinByKey subtractByKey distinctByKey mapPartitions
`;

t.strictSame(Object.keys(rpart).sort(), NAMES.trim().split(/\s+/).sort(), 'a name that is exported stays for good');
