export class Queue {
  list = [];
  add(item) {
    this.list.push(item);
  }
}
