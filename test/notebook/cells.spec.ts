import { NotebookModel } from '@jupyterlab/notebook';
import { applyEdit, codeCellsOf, isLocked } from '../../src/notebook/cells';

// Yjs warns, harmlessly, about any cell that is inserted with its source.
beforeAll(() => jest.spyOn(console, 'warn').mockImplementation());

const stamp = { version: 1, wrote: { numExecutors: 3 } } as const;

test('one undo removes an inserted cell, and nothing made just before it', () => {
  const model = new NotebookModel();
  model.sharedModel.insertCells(0, [
    { cell_type: 'markdown', source: '# Title' },
    { cell_type: 'code', source: 'x' }
  ]);
  applyEdit(model, { kind: 'insert', index: 0, source: 'new', stamp });
  expect(codeCellsOf(model)).toEqual([
    { index: 0, source: 'new', stamp },
    { index: 2, source: 'x' }
  ]);
  model.sharedModel.undo();
  expect(codeCellsOf(model)).toEqual([{ index: 1, source: 'x' }]);
});

test('an update keeps the id and tags, and one undo brings back text and metadata', () => {
  const model = new NotebookModel();
  model.sharedModel.insertCell(0, {
    id: 'first',
    cell_type: 'code',
    source: 'old',
    metadata: { tags: ['setup'] }
  });
  const before = model.sharedModel.getCell(0).toJSON();
  applyEdit(model, { kind: 'replace', index: 0, source: 'new', stamp });
  expect(model.sharedModel.getCell(0).toJSON()).toMatchObject({
    id: 'first',
    source: 'new',
    metadata: { tags: ['setup'], 'spark-sizing': stamp }
  });
  model.sharedModel.undo();
  expect(model.sharedModel.cells.map(cell => cell.toJSON())).toEqual([before]);
});

test('a cell that is not editable is locked', () => {
  const model = new NotebookModel();
  model.sharedModel.insertCell(0, { cell_type: 'code', metadata: { editable: false } });
  expect(
    ['replace', 'insert'].map(kind => isLocked(model, { kind, index: 0, source: '' } as never))
  ).toEqual([true, false]);
});
